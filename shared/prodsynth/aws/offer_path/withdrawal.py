"""Which offers a new version of a feed withdraws."""

from prodsynth.aws.storage.feed_versions import Manifest

ALLOW_SHRINK = "allow-shrink"  # S3 metadata
MIN_SUSPICIOUS_LOSS = 5  # offers; a very small feed halves in the ordinary course of things


def doubt_about(read: Manifest, before: Manifest, problem: str | None, allow_shrink: bool) -> str | None:
    """Why this version cannot be trusted to list all of the merchant's offers."""
    now, earlier = read.offer_count, before.offer_count
    if not earlier:
        return None
    if problem:
        return "nothing was withdrawn, as the file could not be read"
    if cut := next((row for row in read.rejected if row.cut_short), None):
        return f"nothing was withdrawn, as the file is cut short at {cut.place}"
    if not allow_shrink and (not now or (2 * now < earlier and earlier - now >= MIN_SUSPICIOUS_LOSS)):
        advice = "if that is right, upload it with --allow-shrink"
        return f"nothing was withdrawn, as the feed shrank from {earlier:,} offers to {now:,}; {advice}"
    return None


def following(read: Manifest, before: Manifest, *, complete: bool, told: bool) -> Manifest:
    """What the feed stands for now. `told` is whether the earlier version's withdrawals were all sent."""
    digests = {merchant: dict(offers) for merchant, offers in read.digests.items()}
    rejected = {(row.merchant, row.id) for row in read.rejected}
    withdrawn = [ref for ref in (() if told else before.withdrawn) if not read.digest_of(ref)]
    for merchant, offers in before.digests.items():
        for offer_id in offers.keys() - digests.get(merchant, {}).keys():
            if complete and (merchant, offer_id) not in rejected:
                withdrawn.append((merchant, offer_id))
            else:  # its last good version stays
                digests.setdefault(merchant, {})[offer_id] = offers[offer_id]
    return Manifest(digests, tuple(sorted(withdrawn)), read.rejected)
