"""Stored offers are put in the catalog's terms with the current model."""

from prodsynth.aws.queues import RefsMessage, only_lane
from prodsynth.aws.resources import Resources
from prodsynth.records import ReconciledOffer


def reconcile_offers(resources: Resources, message: RefsMessage) -> dict[str, int]:
    version = resources.models.current()
    if version is None:
        # Publishing the first model queues every stored offer again.
        return {"OffersWaiting": len(message.refs)}
    reconcile = resources.models.reconciler(version)
    reconciled = {
        ref: reconcile(offer) if (offer := row.offer) else ReconciledOffer(*ref, title="", reason="withdrawn")
        for ref, row in resources.offers.get(message.refs).items()
    }
    changed = resources.reconciled.put_changed(reconciled, resources.reconciled.get_stored(reconciled), message.id)
    resources.queue("CLUSTER").send_refs(changed, only_lane)
    return {"OffersReconciled": len(reconciled), "OffersHeld": sum(not offer.keys for offer in reconciled.values())}
