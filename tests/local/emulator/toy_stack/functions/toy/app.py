"""Handlers that print what they get, so that tests can read it from the runner's log."""

import json
import os

from aws_lambda_powertools import Logger, Metrics

from prodsynth.aws.clients import client

logger = Logger()
metrics = Metrics()


def received(event):
    bodies = [record["body"] for record in event["Records"]]
    print("received", json.dumps(bodies))
    return bodies


def forward(event, context):
    for body in received(event):
        if body == "crash":
            raise RuntimeError("cannot forward")
        client("sqs").send_message(QueueUrl=os.environ["NEXT_QUEUE"], MessageBody=body, MessageGroupId="all")


def consume(event, context):
    bodies = received(event)
    if "confused" in bodies:
        return {"batchItemFailures": [{"itemIdentifier": "no such message"}]}
    if "poison" not in bodies:
        return {"batchItemFailures": []}
    try:
        raise ValueError("cannot digest")
    except ValueError:
        logger.exception("message failed")
    failed = event["Records"][bodies.index("poison") :]
    return {"batchItemFailures": [{"itemIdentifier": record["messageId"]} for record in failed]}


@logger.inject_lambda_context
@metrics.log_metrics
def greet(event, context):
    logger.info("greeting")
    metrics.add_metric("Greetings", "Count", 1)
    if event["name"] == "nobody":
        raise LookupError("nobody is here")
    if event["name"] == "":
        raise ValueError("no name")
    return f"{os.environ['GREETING']} {event['name']} {os.environ['LOUD']} {os.environ.get('NEXT_QUEUE')}"
