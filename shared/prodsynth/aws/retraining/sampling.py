"""Draw the offers that are learned from. Only their names are gathered, so this step holds for many millions."""

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.resources import Resources
from prodsynth.aws.storage.table import Segment
from prodsynth.learning.sample import draw_sample
from prodsynth.records import Offer

SEGMENTS = 8

Names = list[tuple[str, str, str | None]]  # merchant, id and feed category: all that the draw looks at


def scan_segment(resources: Resources, workspace: Workspace, number: int) -> None:
    offers = (row.as_sent for row in resources.offers.scan(Segment(number, SEGMENTS)))
    workspace.write(f"names/{number}", [(one.merchant, one.id, one.category) for one in offers if one])


def sample_offers(resources: Resources, workspace: Workspace) -> None:
    """An offer that was withdrawn since the scan is left out."""
    inputs = workspace.inputs()
    named = (
        Offer(merchant, offer_id, "", category=category)
        for number in range(SEGMENTS)
        for merchant, offer_id, category in workspace.read(f"names/{number}", Names)
    )
    drawn, left_out = draw_sample(inputs.catalog, inputs.matches, named, inputs.overrides)
    rows = resources.offers.get(one.ref for one in drawn)
    workspace.write("sample", [offer for _, row in sorted(rows.items()) if (offer := row.offer)])
    workspace.write("left_out", sorted(left_out))
