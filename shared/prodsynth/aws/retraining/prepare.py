"""Learn what the features rest on: categories, keys and the usable matches."""

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.learning.prepare import prepare
from prodsynth.learning.scoring import draw_trials
from prodsynth.records import OfferRef


def prepare_history(workspace: Workspace) -> None:
    inputs = workspace.inputs()
    offers, left_out = workspace.sample(), workspace.read("left_out", list[OfferRef])
    groundwork = prepare(
        inputs.catalog,
        inputs.matches,
        offers,
        inputs.settings,
        inputs.overrides,
        left_out,
        footprints=inputs.footprints,
    )
    workspace.write("groundwork", groundwork)
    workspace.write("trials", draw_trials(groundwork.held_out, inputs.catalog, offers))
