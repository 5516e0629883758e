"""Creates a translated template in moto, and describes what the runner has to drive itself."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import boto3
from moto.cloudformation.models import cloudformation_backends
from moto.cloudformation.parsing import clean_json, get_model_map
from moto.core.models import DEFAULT_ACCOUNT_ID

from prodsynth.local.emulator.environment import REGION
from prodsynth.local.emulator.lambdas import Function
from prodsynth.local.emulator.polling import EventSource
from prodsynth.local.emulator.template import Json, Template, as_text

Resolve = Callable[[Any], Any]  # replaces Ref, Fn::GetAtt and the like by their values in the stack

_EVENT_SOURCE = "AWS::Lambda::EventSourceMapping"
_LEFT_OUT = {
    _EVENT_SOURCE,  # moto's delete failed messages
    "AWS::S3::BucketPolicy",  # ours demand TLS, which the stack on loopback lacks
    "AWS::Lambda::Permission",  # it names the HTTP API, which moto's CloudFormation lacks
    "AWS::CloudWatch::Dashboard",  # likewise the alarms
}


@dataclass(frozen=True)
class Provisioned:
    outputs: dict[str, str]
    functions: list[Function]
    event_sources: list[EventSource]
    resolve: Resolve


def provision(name: str, template: Template, parameters: Mapping[str, str]) -> Provisioned:
    cloudformation = boto3.client("cloudformation")
    stack_id = cloudformation.create_stack(
        StackName=name,
        TemplateBody=json.dumps(_deployable(template.body)),
        Parameters=[{"ParameterKey": key, "ParameterValue": value} for key, value in parameters.items()],
        Capabilities=["CAPABILITY_NAMED_IAM"],
    )["StackId"]
    resources = cloudformation_backends[DEFAULT_ACCOUNT_ID][REGION].get_stack(stack_id).resource_map

    def resolve(value: Any) -> Any:
        return clean_json(value, resources)

    _connect_buckets(template, resolve)
    _drop_delays(template, resolve)
    outputs = cloudformation.describe_stacks(StackName=name)["Stacks"][0].get("Outputs", [])
    return Provisioned(
        outputs={output["OutputKey"]: output["OutputValue"] for output in outputs},
        functions=[_function(logical_id, template, resolve) for logical_id in template.code_folders],
        event_sources=[_event_source(mapping, resolve) for mapping in template.properties(_EVENT_SOURCE).values()],
        resolve=resolve,
    )


def _deployable(body: Json) -> Json:
    """Leave out what moto would warn of and skip, and what must not or cannot be created there."""
    types = get_model_map().keys() - _LEFT_OUT
    kept = {name: item for name, item in body["Resources"].items() if item["Type"] in types}
    missing = body["Resources"].keys() - kept.keys()
    outputs = {
        name: output
        for name, output in body.get("Outputs", {}).items()
        if missing.isdisjoint(re.findall(r"\w+", json.dumps(output["Value"])))
    }
    return body | {"Resources": kept, "Outputs": outputs}


def _connect_buckets(template: Template, resolve: Resolve) -> None:
    """moto's CloudFormation drops a bucket's notifications and versioning."""
    s3 = boto3.client("s3")
    for logical_id, properties in template.properties("AWS::S3::Bucket").items():
        bucket = resolve({"Ref": logical_id})
        if versioning := properties.get("VersioningConfiguration"):
            s3.put_bucket_versioning(Bucket=bucket, VersioningConfiguration=resolve(versioning))
        if queues := properties.get("NotificationConfiguration", {}).get("QueueConfigurations"):
            notifications = {"QueueConfigurations": [_notification(queue) for queue in resolve(queues)]}
            s3.put_bucket_notification_configuration(Bucket=bucket, NotificationConfiguration=notifications)


def _drop_delays(template: Template, resolve: Resolve) -> None:
    """A queue's delay saves money on AWS, and would only cost time here."""
    for logical_id, properties in template.properties("AWS::SQS::Queue").items():
        if "DelaySeconds" in properties:
            url = resolve({"Ref": logical_id})
            boto3.client("sqs").set_queue_attributes(QueueUrl=url, Attributes={"DelaySeconds": "0"})


def _notification(queue: Json) -> Json:
    notification = {"QueueArn": queue["Queue"], "Events": [queue["Event"]]}
    if "Filter" in queue:
        notification["Filter"] = {"Key": {"FilterRules": queue["Filter"]["S3Key"]["Rules"]}}
    return notification


def _function(logical_id: str, template: Template, resolve: Resolve) -> Function:
    properties = resolve(template.body["Resources"][logical_id]["Properties"])
    variables = properties.get("Environment", {}).get("Variables", {})
    return Function(
        logical_id=logical_id,
        arn=resolve({"Fn::GetAtt": [logical_id, "Arn"]}),
        folder=template.code_folders[logical_id],
        handler=properties["Handler"],
        environment={name: as_text(value) for name, value in variables.items()},
        timeout_seconds=int(properties.get("Timeout", 3)),
        memory_mb=int(properties.get("MemorySize", 128)),
    )


def _event_source(mapping: Json, resolve: Resolve) -> EventSource:
    sqs = boto3.client("sqs")
    arn = resolve(mapping["EventSourceArn"])
    url = sqs.get_queue_url(QueueName=arn.rpartition(":")[2])["QueueUrl"]
    attributes = sqs.get_queue_attributes(QueueUrl=url, AttributeNames=["All"])["Attributes"]
    return EventSource(
        function=mapping["FunctionName"]["Ref"],
        queue_arn=arn,
        queue_url=url,
        batch_size=int(resolve(mapping.get("BatchSize", 10))),
        reports_item_failures="ReportBatchItemFailures" in mapping.get("FunctionResponseTypes", []),
        has_dead_letter_queue="RedrivePolicy" in attributes,
    )
