import json
import time
import uuid
from datetime import UTC, datetime

import pytest

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.client.model_history import list_models, rollback
from prodsynth.aws.clients import client
from prodsynth.aws.retraining.train import train_model
from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.bucket import MissingObject
from prodsynth.aws.storage.models import Models, stamp
from prodsynth.aws.storage.stored_settings import SETTINGS_KEY
from prodsynth.demo.sample import make_sample, write_sample
from prodsynth.errors import InputError
from prodsynth.learning import held_out
from prodsynth.local.direct import learn
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.settings import Settings
from prodsynth.synthesis.model import Model
from prodsynth.synthesis.values.claims import ValueModel

SAMPLE = make_sample(products_per_category=12)
SCHEDULED = {"source": "aws.events", "detail-type": "Scheduled Event", "detail": {}}


class Retraining:
    def __init__(self, stack, files):
        self.stack = stack
        self.files = files
        self.deployment = Deployment.find(stack.name)
        self.resources = self.deployment.resources
        self.models = self.resources.models

    def upload_history(self):
        self.resources.inputs.upload("catalog/catalog", self.files.catalog)
        self.resources.inputs.upload("matches/matches", self.files.matches)

    def execute(self, request):
        machine = self.resources.names["RETRAIN_STATE_MACHINE"]
        started = client("stepfunctions").start_execution(stateMachineArn=machine, input=json.dumps(request))
        return self.output(started["executionArn"])

    def output(self, execution):
        """None if the execution failed."""
        while (state := client("stepfunctions").describe_execution(executionArn=execution))["status"] == "RUNNING":
            time.sleep(0.05)
        return json.loads(state["output"]) if state["status"] == "SUCCEEDED" else None

    def measured(self):
        """An execution taken state by state, as far as training."""
        begin = {"execution": str(uuid.uuid4()), "started": datetime.now(UTC).isoformat(), "input": {}}
        state = self.stack.invoke("SnapshotInputsFunction", begin)
        for segment in state["segments"]:
            self.stack.invoke("ScanSegmentFunction", {"version": state["version"], "segment": segment})
        self.stack.invoke("SampleOffersFunction", state)
        self.stack.invoke("PrepareHistoryFunction", state)
        state["shards"] = self.stack.invoke("PlanShardsFunction", state)
        for shard in state["shards"]:
            self.stack.invoke("MeasureShardFunction", {"version": state["version"], "shard": shard})
        return state

    def train_once(self):
        state = self.measured()
        self.stack.invoke("TrainModelFunction", state)
        keys = [*self.resources.work.files("models/"), f"training/{state['version']}/trials"]
        self.output_of_training = {
            key.replace(state["version"], "{}"): self.resources.work.read_bytes(key) for key in keys
        }

    def trained(self):
        """An execution that began just now and is about to publish. Copying is quicker than training."""
        version = f"{stamp(datetime.now(UTC))}-abcdef"
        for key, content in self.output_of_training.items():
            self.resources.work.write_bytes(key.format(version), content)
        return {"version": version, "force": False}

    def publish(self, state):
        return self.stack.invoke("PublishModelFunction", state)

    def published(self):
        result = self.publish(self.trained())
        assert result["published"]
        return result["version"]

    def take_queued(self):
        """Whether offers were waiting to be reconciled."""
        sqs, url = client("sqs"), self.resources.names["RECONCILE_QUEUE"]
        queued = False
        while messages := sqs.receive_message(QueueUrl=url, MaxNumberOfMessages=10).get("Messages"):
            queued = True
            for message in messages:
                sqs.delete_message(QueueUrl=url, ReceiptHandle=message["ReceiptHandle"])
        return queued


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, MotoStack({"FetchPages": "false"}) as stack:
        # A large slice of a small history keeps each training short.
        patch.setattr(held_out, "MIN_PRODUCTS", 10)
        patch.setattr(held_out, "ONE_IN", 4)
        retraining = Retraining(stack, write_sample(SAMPLE, tmp_path_factory.mktemp("sample")))
        for feed in retraining.files.feeds:
            retraining.deployment.upload_feed(feed)
        stack.drain()
        retraining.upload_history()
        retraining.train_once()
        yield retraining


@pytest.fixture
def retraining(shared):
    """The shared stack with its inputs, and no model."""
    for key in shared.resources.work.files("models/"):
        shared.resources.work.delete(key)
    shared.resources.inputs.delete(SETTINGS_KEY)
    shared.upload_history()
    shared.take_queued()
    shared.stack.lambdas.log.clear()
    return shared


def test_without_a_catalog_only_a_manual_run_fails(retraining):
    retraining.resources.inputs.delete("catalog/catalog")
    assert retraining.execute(SCHEDULED) == {
        "version": None,
        "published": False,
        "reason": "no catalog has been uploaded",
    }
    with pytest.raises(InputError, match="no catalog has been uploaded"):
        retraining.deployment.wait_for(retraining.deployment.retrain())


def test_the_first_model_is_published_and_equals_the_direct_runners(retraining):
    output = retraining.execute(SCHEDULED)
    assert (output["published"], output["reason"]) == (True, "the first model")
    assert retraining.take_queued()
    assert retraining.models.verdict(output["version"]).score.offers > 10
    offers = [row.offer for row in retraining.resources.offers.scan()]
    stored = retraining.resources.work.read(f"models/{retraining.models.current()}/model", Model)
    assert stored == learn(SAMPLE.catalog, SAMPLE.matches, offers, Settings())[0]


def test_a_worse_model_is_refused_unless_forced(retraining, monkeypatch):
    good = retraining.published()
    monkeypatch.setattr("prodsynth.learning.train.learn_values", lambda *_: ValueModel({}))
    refused = retraining.execute({})
    assert not refused["published"] and refused["reason"].startswith(f"worse than {good}")
    assert retraining.models.current() == good
    assert not retraining.take_queued()
    verdict = retraining.models.verdict(refused["version"])
    assert verdict.rival == good and verdict.score.right < verdict.rival_score.right
    assert sum('"ModelsRefused":[1.0]' in line for _, line in retraining.stack.lambdas.log) == 1

    forced = retraining.execute({"force": True})
    assert forced["published"] and forced["reason"].startswith("forced, though worse")
    assert retraining.take_queued()
    listed = list_models(retraining.resources)
    assert [(model.version, model.current, model.published) for model in listed] == [
        (forced["version"], True, True),
        (refused["version"], False, False),
        (good, False, True),
    ]
    assert listed[1].score < listed[2].score and listed[1].note == refused["reason"]


def test_with_nothing_held_out_any_model_is_published(retraining, monkeypatch):
    retraining.published()
    monkeypatch.setattr(held_out, "MIN_PRODUCTS", 1000)
    output = retraining.execute({})
    assert (output["published"], output["reason"]) == (True, "no history is held out to compare on")


def test_force_replaces_a_lost_model(retraining):
    retraining.resources.work.delete(f"models/{retraining.published()}/model")
    state = retraining.trained()
    with pytest.raises(MissingObject):
        retraining.publish(state)
    assert retraining.publish(state | {"force": True})["published"]


def test_rollback_requeues_and_outlasts_a_training_that_began_before_it(retraining):
    with pytest.raises(InputError, match="nothing to roll back"):
        rollback(retraining.resources, None)
    first, _ = retraining.published(), retraining.published()
    under_way = retraining.trained()
    version, execution = rollback(retraining.resources, None)
    assert version == first == retraining.output(execution)["version"]
    assert retraining.take_queued()
    assert retraining.publish(under_way | {"force": True})["reason"] == "its training began before the last rollback"
    assert retraining.models.current() == first
    with pytest.raises(InputError, match="no model was published before"):
        rollback(retraining.resources, None)
    with pytest.raises(InputError, match="there is no model 'typo'"):
        rollback(retraining.resources, "typo")

    later = retraining.published()
    for asked, expected in [(None, first), (later, later)]:  # the first skips the model that was rolled back
        retraining.output(rollback(retraining.resources, asked)[1])
        assert retraining.models.current() == expected


@pytest.mark.parametrize("older_first", [True, False])
def test_of_overlapping_executions_the_later_one_stays(retraining, older_first):
    older, newer = retraining.trained(), retraining.trained()
    order = [older, newer] if older_first else [newer, older]
    assert [retraining.publish(state)["published"] for state in order] == [True, older_first]
    assert retraining.models.current() == newer["version"]


def test_a_pointer_that_moves_during_the_comparison_is_not_overwritten(retraining, monkeypatch):
    retraining.published()
    older, newer = retraining.trained(), retraining.trained()
    point = Models.point

    def overtaken(*arguments):
        monkeypatch.setattr(Models, "point", point)
        retraining.publish(newer)
        return point(*arguments)

    monkeypatch.setattr(Models, "point", overtaken)
    assert not retraining.publish(older)["published"]
    assert retraining.models.current() == newer["version"]


def test_a_crash_just_past_the_pointer_write_still_requeues(retraining, monkeypatch):
    point = Models.point

    def crash(*arguments):
        point(*arguments)
        raise ConnectionError

    monkeypatch.setattr(Models, "point", crash)
    output = retraining.execute({})
    assert (output["version"], output["reason"]) == (retraining.models.current(), "the first model")
    assert retraining.take_queued()


def test_a_failed_shard_publishes_nothing(retraining, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr("prodsynth.aws.retraining.shards.measure", fail)
    assert retraining.execute({"force": True}) is None
    assert retraining.stack.failures[-1].function == "MeasureShardFunction"
    assert retraining.resources.work.files("models/") == []


def test_a_missing_shard_output_publishes_nothing(retraining, monkeypatch):
    monkeypatch.setattr("prodsynth.aws.retraining.shards.MIN_EXAMPLES_PER_SHARD", 30)
    state = retraining.measured()
    assert len(state["shards"]) > 1
    retraining.resources.work.delete(f"training/{state['version']}/shards/1/evidence")
    # Not through the handler: on AWS, a role that may not list the bucket gets AccessDenied for a missing key.
    with pytest.raises(MissingObject, match="shards/1/evidence"):
        train_model(Workspace(retraining.resources.work, state["version"]), retraining.models, state["shards"])
    with pytest.raises(MissingObject, match="card"):
        retraining.publish(state | {"force": True})
    assert retraining.resources.work.files("models/") == []
