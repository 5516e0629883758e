"""The components that changed offers touch are clustered again from their members.

A component spans keys that are not known in advance, so no worker can own it. Workers read and score side by side,
and take turns to write. One whose rows have changed meanwhile plans again in its turn, so the result is that of a
single worker.
"""

import time
from contextlib import suppress

from prodsynth.aws.offer_path.clustering.journal import JOURNAL as JOURNAL  # released here, like the next
from prodsynth.aws.offer_path.clustering.journal import Changes as Changes
from prodsynth.aws.offer_path.clustering.journal import Journal, touched_between
from prodsynth.aws.offer_path.clustering.planning import plan
from prodsynth.aws.offer_path.clustering.readings import Readings
from prodsynth.aws.storage.resources import Resources
from prodsynth.records import OfferRef

TURN = "cluster/turn"
SHARE_OF_TIME_TO_WAIT = 1 / 3


def cluster_offers(resources: Resources, refs: set[OfferRef], seconds_to_live: float = 900) -> dict[str, int]:
    deadline = time.monotonic() + seconds_to_live
    journal, readings = Journal(resources), Readings(resources)
    seen, changes = journal.recent(), None
    with suppress(LookupError, ValueError):  # rows that are read during another's turn may not fit together
        changes = plan(resources.models, readings, refs)
    left = deadline - time.monotonic()
    with resources.lanes.holding([TURN], left, patience=left * SHARE_OF_TIME_TO_WAIT):
        recent = journal.finish()
        if readings.refresh(touched_between(seen, recent)) or changes is None:
            changes = plan(resources.models, readings, refs)
        journal.commit(changes, recent)
    return {"ClustersChanged": len(changes.clusters)}
