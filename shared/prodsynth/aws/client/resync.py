"""Repair what a lost or expired message has left out of step."""

import json
from functools import partial
from urllib.parse import quote_plus

from msgspec.structs import replace

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.clients import client
from prodsynth.aws.storage.feed_versions import FeedState
from prodsynth.aws.storage.queues import OffersMessage, ProductsMessage, cluster_lane, new_id, offer_lane, product_lane
from prodsynth.aws.storage.resources import Resources
from prodsynth.records import OfferRef
from prodsynth.synthesis.identity.ids import NEW_PREFIX


def resync(deployment: Deployment) -> dict[str, int]:
    """Each stage works through all that is stored, once the stage before it is done. It writes only what differs."""
    resources = deployment.resources
    deployment.wait_until_idle()
    feeds = _resend_feeds(resources)
    deployment.wait_until_idle()
    refs = [row.ref for row in resources.offers.scan()]
    resources.queue("RECONCILE").send_refs(refs)
    deployment.wait_until_idle()
    resources.queue("CLUSTER").send_refs(refs, cluster_lane)
    deployment.wait_until_idle()
    ids = {entry.id for entry in resources.products.scan()}
    ids |= {row.cluster.product_id for row in resources.clusters.scan() if row.cluster}
    ids = {name for name in ids if name.startswith(NEW_PREFIX)}
    resources.queue("FUSE").send_all(sorted(ids), product_lane, ProductsMessage)
    deployment.wait_until_idle()
    return {"feeds": feeds, "offers": len(refs), "products": len(ids)}


def _resend_feeds(resources: Resources) -> int:
    """Have every file read again, and withdraw the stored offers that their feed's manifest no longer has."""
    states = {state.key: state for state in resources.feeds.all()}
    sent: dict[str, list[OfferRef]] = {key: [] for key in states}
    for row in resources.offers.scan():
        for key in row.sent.keys() & sent.keys():
            sent[key].append(row.ref)
    for key, state in states.items():
        manifest = resources.feeds.manifest(state)
        gone = (ref for ref in sent[key] if not manifest.digest_of(ref))
        resources.queue("OFFERS").send_all(gone, offer_lane, partial(_withdrawal, state))
        resources.feeds.replace(replace(state, sent=False), state.version)
    files = resources.inputs.files("feeds/")
    for key in files:
        event = {"Records": [{"s3": {"object": {"key": quote_plus(key)}}}]}
        client("sqs").send_message(QueueUrl=resources.queue("FEEDS").url, MessageBody=json.dumps(event))
    return len(files)


def _withdrawal(state: FeedState, refs: tuple[OfferRef, ...]) -> OffersMessage:
    return OffersMessage(new_id(), state.key, state.version, withdrawn=refs)
