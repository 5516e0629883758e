"""The runner and its moto patches, on a toy template."""

import gc
import json
import os
import threading
import time
import weakref
from pathlib import Path

import boto3
import pytest
from botocore.awsrequest import AWSRequest
from botocore.exceptions import ClientError
from moto.core.models import DEFAULT_ACCOUNT_ID, botocore_stubber
from moto.s3.models import s3_backends
from moto.sqs.models import sqs_backends

from prodsynth.aws.clients import client
from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.environment import REGION
from prodsynth.local.emulator.moto_patches import REQUEST_LOCK
from prodsynth.local.emulator.moto_stack import MotoStack

TOY = Path(__file__).parent / "toy_stack" / "template.yaml"


@pytest.fixture
def stack():
    with MotoStack({"Greeting": "hallo"}, TOY) as stack:
        stack.drain()  # S3's test event
        stack.lambdas.log.clear()
        yield stack


def send(stack, queue, *bodies, **fields):
    for body in bodies:
        client("sqs").send_message(QueueUrl=stack.ref(queue), MessageBody=body, **fields)


def batches(stack, function):
    lines = [line for name, line in stack.lambdas.log if name == function and line.startswith("received ")]
    return [json.loads(line.removeprefix("received ")) for line in lines]


def waiting(stack, queue):
    messages = client("sqs").receive_message(QueueUrl=stack.ref(queue), MaxNumberOfMessages=10).get("Messages", [])
    return [message["Body"] for message in messages]


def start(stack, names):
    started = client("stepfunctions").start_execution(
        stateMachineArn=stack.outputs["Machine"], input=json.dumps({"names": names})
    )
    return started["executionArn"]


def execute(stack, names):
    arn = start(stack, names)
    for _ in range(3000):
        execution = client("stepfunctions").describe_execution(executionArn=arn)
        if execution["status"] != "RUNNING":
            return execution
        time.sleep(0.01)
    raise AssertionError("the execution did not end")


def put(key, value="x"):
    return {"PutRequest": {"Item": {"id": {"S": key}, "value": {"S": value}}}}


def test_outputs_name_the_deployed_resources(stack):
    described = client("cloudformation").describe_stacks(StackName=stack.name)["Stacks"][0]["Outputs"]
    outputs = {output["OutputKey"]: output["OutputValue"] for output in described}
    [machine] = client("stepfunctions").list_state_machines()["stateMachines"]
    assert outputs["Machine"] == machine["stateMachineArn"]
    assert outputs["Inbox"] in client("sqs").list_queues()["QueueUrls"]


@pytest.mark.parametrize(
    ("parameters", "message"), [({"Greting": "hello"}, "no parameter Greting"), ({"Greeting": "hi"}, "hello, hallo")]
)
def test_a_wrong_parameter_is_refused(parameters, message):
    before = dict(os.environ)
    with pytest.raises(ProdsynthError, match=message), MotoStack(parameters, TOY):
        pass
    assert dict(os.environ) == before


def test_the_users_aws_settings_are_hidden_and_restored(monkeypatch):
    monkeypatch.setenv("AWS_PROFILE", "not-a-profile")
    monkeypatch.setenv("AWS_ENDPOINT_URL", "not a URL")
    monkeypatch.setenv("AWS_SESSION_TOKEN", "the user's")
    monkeypatch.setenv("AWS_DEFAULT_REGION", "eu-west-1")
    before = dict(os.environ)
    with MotoStack(template=TOY):
        inside = client("sqs")
        assert inside.meta.endpoint_url == f"https://sqs.{REGION}.amazonaws.com"
        assert boto3.Session().get_credentials().token is None
    assert dict(os.environ) == before
    monkeypatch.undo()
    assert client("sqs") is not inside


def test_a_handler_gets_its_own_environment_and_prints_nothing(stack, capfd):
    assert stack.invoke("Greet", {"name": "Ada"}) == "hallo Ada false None"
    assert "GREETING" not in os.environ
    assert capfd.readouterr() == ("", "")
    log, metric = (json.loads(line) for _, line in stack.lambdas.log)
    assert (log["message"], log["function_name"]) == ("greeting", stack.ref("Greet"))
    assert metric["Greetings"] == [1]


def test_a_handlers_error_is_raised_and_kept(stack):
    with pytest.raises(ValueError, match="no name"):
        stack.invoke("Greet", {"name": ""})
    assert [str(failure) for failure in stack.failures] == ["Greet: ValueError: no name"]


def test_only_uploads_under_the_prefix_are_announced(stack):
    for key in ("catalog/a.csv", "feeds/b.csv"):
        client("s3").put_object(Bucket=stack.ref("Bucket"), Key=key, Body=b"")
    stack.drain()
    [[body]] = batches(stack, "Forward")
    announced = json.loads(body)["Records"][0]["s3"]["object"]
    assert announced["key"] == "feeds%2Fb.csv"
    assert "versionId" in announced


def test_batches_have_the_templates_size_and_downstream_goes_after_each_turn(stack, monkeypatch):
    monkeypatch.setattr("prodsynth.local.emulator.polling._MESSAGES_PER_TURN", 24)
    bodies = [str(number) for number in range(26)]
    send(stack, "Inbox", *bodies)
    order = []
    stack.drain(order.append)
    assert order == ["Forward", "Forward", *["Consume"] * 8, "Forward", "Consume"]
    assert batches(stack, "Forward") == [bodies[:12], bodies[12:24], bodies[24:]]
    assert sum(batches(stack, "Consume"), []) == bodies


def test_a_crash_fails_the_batch_until_it_is_a_dead_letter(stack):
    send(stack, "Inbox", "crash", "other")
    stack.drain()
    assert batches(stack, "Forward") == [["crash", "other"]] * 2
    assert waiting(stack, "InboxDead") == ["crash", "other"]


def test_a_failed_item_holds_back_its_group_and_the_cause_is_kept(stack):
    send(stack, "Ordered", "a", "b", "poison", "c", "d", "e", MessageGroupId="all")
    stack.drain()
    assert batches(stack, "Consume") == [["a", "b", "poison"], *[["poison", "c", "d"]] * 2, ["c", "d", "e"]]
    assert waiting(stack, "OrderedDead") == ["poison"]
    assert str(stack.failures[-1]) == "Consume: ValueError: cannot digest"


def test_a_batch_is_filled_from_one_group_first(stack):
    for number in "123":
        for group in "ab":
            send(stack, "Ordered", group + number, MessageGroupId=group)
    stack.drain()
    assert batches(stack, "Consume") == [["a1", "a2", "a3"], ["b1", "b2", "b3"]]


def test_an_unknown_item_id_fails_the_whole_batch(stack):
    send(stack, "Ordered", "a", "confused", MessageGroupId="all")
    stack.drain()
    assert waiting(stack, "OrderedDead") == ["a", "confused"]


def test_a_delayed_message_is_waited_for(stack):
    send(stack, "Inbox", "later", DelaySeconds=1)
    stack.drain()
    assert batches(stack, "Consume") == [["later"]]


def test_the_state_machine_runs_handlers_with_retry_and_catch(stack):
    execution = execute(stack, ["Ada", "nobody", "Bo"])
    assert json.loads(execution["output"]) == ["hallo Ada false None", "skipped", "hallo Bo false None"]
    assert [failure.cause for failure in stack.failures] == ["LookupError: nobody is here"] * 3


def test_unnamed_executions_get_different_names(stack):
    assert execute(stack, ["Ada"])["name"] != execute(stack, ["Bo"])["name"]


def test_an_uncaught_error_fails_the_execution_quietly(stack, caplog):
    execution = execute(stack, ["Ada", ""])
    assert (execution["status"], execution["error"]) == ("FAILED", "ValueError")
    assert "no name" in execution["cause"]
    assert [record for record in caplog.records if record.name.startswith("moto")] == []


def test_no_execution_outlives_the_stack():
    before = set(threading.enumerate())
    with MotoStack(template=TOY) as stack:
        start(stack, ["Ada"] * 20)
    assert set(threading.enumerate()) <= before
    with pytest.raises(ProdsynthError, match="shut down"):
        stack.invoke("Greet", {"name": "Ada"})


def test_requests_wait_for_the_lock_but_invocations_do_not(stack):
    request = threading.Thread(target=client("sqs").list_queues)
    invocation = threading.Thread(
        target=client("lambda").invoke, kwargs={"FunctionName": stack.ref("Greet"), "Payload": '{"name": "Ada"}'}
    )
    with REQUEST_LOCK:
        request.start()
        invocation.start()
        invocation.join(30)
        request.join(0.2)
        assert (request.is_alive(), invocation.is_alive()) == (True, False)
    request.join()


def test_a_request_that_moto_would_let_through_is_refused(stack):
    request = AWSRequest("GET", "https://elsewhere.invalid/").prepare()
    with pytest.raises(ProdsynthError, match="elsewhere.invalid"):
        botocore_stubber.process_request(request)  # only decides; it opens no connection


def test_a_fifo_queue_drops_a_repeat_of_a_deleted_message(stack):
    for _ in range(2):
        send(stack, "Ordered", "same", MessageGroupId="all")
        stack.drain()
    assert batches(stack, "Consume") == [["same"]]


@pytest.mark.parametrize(
    ("writes", "message"),
    [([put(str(number)) for number in range(26)], "Too many"), ([put("a", "x"), put("a", "y")], "duplicates")],
)
def test_a_batch_write_that_dynamodb_would_refuse_is_refused(stack, writes, message):
    with pytest.raises(ClientError, match=message):
        client("dynamodb").batch_write_item(RequestItems={stack.ref("Table"): writes})


def test_a_deleted_message_is_freed(stack):
    send(stack, "Inbox", "short-lived")
    queue = sqs_backends[DEFAULT_ACCOUNT_ID][REGION].get_queue(stack.ref("Inbox").rpartition("/")[2])
    message = weakref.ref(queue.messages[0])
    stack.drain()
    gc.collect()
    assert message() is None


def test_an_old_version_of_an_object_is_dropped_without_a_warning(stack, recwarn):
    s3 = boto3.client("s3")
    s3.create_bucket(Bucket="versions")
    s3.put_bucket_versioning(Bucket="versions", VersioningConfiguration={"Status": "Enabled"})
    s3.put_object(Bucket="versions", Key="key", Body=b"old")
    s3_backends[DEFAULT_ACCOUNT_ID]["aws"].buckets["versions"].keys.getlist("key")[0].__del__()
    assert not [warning for warning in recwarn if warning.category is ResourceWarning]
