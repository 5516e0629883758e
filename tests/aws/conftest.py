import pytest

from aws_calls import allows, grants, watching
from prodsynth.local.emulator.moto_stack import MotoStack
from world import World


@pytest.fixture(autouse=True)
def watch():
    """Every test of the stack also checks the handlers' calls against their policies."""
    with watching() as watch:
        yield watch
    assert not [use for use in watch.used if not any(allows(grant, use) for grant in grants())]


@pytest.fixture(autouse=True)
def no_waiting_for_a_turn(monkeypatch):
    """A handler that a test starts inside another could wait for it only in vain."""
    monkeypatch.setattr("prodsynth.aws.offer_path.cluster.SHARE_OF_TIME_TO_WAIT", 0)


@pytest.fixture(scope="module")
def trained_world():
    with MotoStack({"AllowPrivateHosts": "true", "RequestsPerSecond": "100"}) as stack:
        yield World(stack)


@pytest.fixture
def world(trained_world):
    trained_world.reset()
    return trained_world
