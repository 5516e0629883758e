"""Learn what the features rest on: categories, keys and the usable matches."""

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.learning.prepare import prepare


def prepare_history(workspace: Workspace) -> None:
    inputs = workspace.inputs()
    offers = list(workspace.offers(inputs))
    workspace.write("groundwork", prepare(inputs.catalog, inputs.matches, offers, inputs.settings))
