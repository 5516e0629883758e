"""Merge the shards' evidence, train, and store the model under its version."""

from collections.abc import Sequence

from prodsynth.aws.retraining.workspace import Workspace
from prodsynth.aws.storage.models import ModelCard, Models
from prodsynth.learning.attributes.correspondences import find_correspondences
from prodsynth.learning.attributes.evidence import Evidence
from prodsynth.learning.examples import Group
from prodsynth.learning.groundwork import Groundwork
from prodsynth.learning.train import assemble


def train_model(workspace: Workspace, models: Models, shards: Sequence[int]) -> int:
    """Return the number of accepted correspondences. A shard without output fails the read, and so the training."""
    inputs, groundwork = workspace.inputs(), workspace.read("groundwork", Groundwork)
    evidence = [group for number in shards for group in workspace.read(f"shards/{number}/evidence", list[Evidence])]
    found = find_correspondences(evidence, inputs.catalog, inputs.settings, groundwork.overrides)
    del evidence  # it is large, and memory is this step's limit
    groups, sample = workspace.read("groups", list[Group]), workspace.sample()
    model = assemble(groundwork, inputs.catalog, groups, found, inputs.settings, sample)
    card = ModelCard(
        workspace.version,
        tuple(groundwork.warnings),
        tuple(inputs.overrides),
        model.correspondences.schemas,
        model.notes,
    )
    models.save(card, model, found.correspondences)
    return sum(correspondence.accepted for correspondence in found.correspondences)
