"""Queue the stored offers for the model that was just published. Only those whose result differs go further."""

from prodsynth.aws.storage.resources import Resources
from prodsynth.records import OfferRef

OFFERS_PER_CALL = 100_000


def requeue_offers(resources: Resources, after: str | None) -> str | None:
    """Return where the next call resumes, or None after the last offer."""
    refs: list[OfferRef] = []
    resume = None
    for rows, last in resources.offers.pages(after):
        refs += [row.ref for row in rows]
        resume = last
        if len(refs) >= OFFERS_PER_CALL:
            break
    resources.queue("RECONCILE").send_refs(refs)
    return resume
