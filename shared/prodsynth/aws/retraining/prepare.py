"""Learn what the features rest on: categories, keys and the usable matches."""

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.learning.prepare import prepare
from prodsynth.learning.scoring import draw_trials


def prepare_history(workspace: Workspace) -> None:
    inputs = workspace.inputs()
    offers = list(workspace.offers(inputs))
    groundwork = prepare(inputs.catalog, inputs.matches, offers, inputs.settings, inputs.overrides)
    workspace.write("groundwork", groundwork)
    workspace.write("trials", draw_trials(groundwork.held_out, inputs.catalog, offers))
