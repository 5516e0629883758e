"""Stored offers are put in the catalog's terms with the current model."""

from collections import Counter
from collections.abc import Sequence

from prodsynth.aws.storage.queues import RefsMessage, cluster_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.records import OfferRef, ReconciledOffer


def reconcile_offers(resources: Resources, messages: Sequence[RefsMessage]) -> dict[str, int]:
    """Clustering hears of all the messages' offers at once, as it rewrites a key's row for each batch it gets."""
    version = resources.models.current()
    if version is None:
        # Publishing the first model queues every stored offer again.
        return {"OffersWaiting": sum(len(message.refs) for message in messages)}
    reconcile = resources.models.reconciler(version)
    changed: list[OfferRef] = []
    counts: Counter[str] = Counter()
    for message in messages:
        rows = {
            ref: reconcile(offer) if (offer := row.offer) else ReconciledOffer(*ref, title="", reason="withdrawn")
            for ref, row in resources.offers.get(message.refs).items()
            if not row.awaits_page
        }
        changed += resources.reconciled.put_changed(rows, resources.reconciled.get_stored(rows), message.id)
        counts.update(OffersReconciled=len(rows), OffersHeld=sum(not offer.keys for offer in rows.values()))
    resources.queue("CLUSTER").send_refs(dict.fromkeys(changed), lambda _: cluster_lane(changed[0]))
    return counts
