"""Verify a trained model, and make it the one in use."""

from prodsynth.aws.models import Models


def publish_model(models: Models, version: str) -> bool:
    # Opened the way that the offer path will open it, with that function's dependencies.
    models.card(version)
    models.reconciler(version)
    return models.publish(version)
