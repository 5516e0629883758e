"""Groups the reasons in offers.jsonl by cause, and says what to do about each."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from msgspec import Struct

from prodsynth.output.report import limits
from prodsynth.records import Outcome, Status

Source = Literal["feed", "offer", "page"]

# What a pattern matches names the cause, so that reasons which differ only in a place or a file count as one.
_ADVICE: dict[Source, dict[str, str]] = {
    "feed": {
        "no title": "Ask for a title in every row, or name the title's column under [columns] in the settings.",
        "repeats the offer": "Ask the merchant to send each offer once. The first row was used.",
        "replaced by the (same offer|newer file)": "Two feeds send this offer. Remove the older feed.",
        r"\d+ cells under \d+ columns|a quote is opened and never closed": "Ask for CSV with quotes around free text.",
        "not valid JSON|not valid XML|not a JSON object": "Send the merchant the place; their export is at fault.",
        "the file is cut short": "Fetch or upload the feed again.",
        "larger than the limit|an id or merchant of more than.*": "Ask the merchant to shorten the row.",
        "missing from the latest version of its feed": "Nothing to do, unless the feed was incomplete.",
    },
    "offer": {
        "no category.*": "Ask for a category in the feed, or add catalog products and matches of this kind.",
        "no usable GTIN.*": "Ask for a fuller title, a GTIN, or a brand and part number.",
        "an accessory.*": "If the catalog should list accessories, ask for their own GTINs or part numbers.",
        ".*fits several catalog products": "Ask for GTINs, or look for duplicates in the catalog.",
        "no model has.*|not clustered yet": "See `prodsynth status`. If there is no model, run `prodsynth retrain`.",
    },
    "page": {
        "the host keeps failing|robots.txt could not be read": "The shop was down or refused us. Try again later.",
        "robots.txt disallows it": "Ask the merchant to allow your user agent, or to put attributes in the feed.",
        "HTTP 40[13]": "The shop blocks the fetcher. Ask the merchant to allow your user agent.",
        "HTTP 404|HTTP 410": "The link is dead. Ask the merchant for a fresh feed.",
        "HTTP 429|postponed": "The shop asks for fewer requests. Lower --requests-per-second.",
        ".*private address": "If the shop is on your own network, pass --allow-private-hosts.",
        "not a valid URL|not an http or https URL": "Ask the merchant for whole http or https links.",
        "not an HTML page|larger than .* bytes": "Ask for links to the product's own page.",
        "could not connect securely": "Ask the merchant to check the shop's TLS certificate.",
        "set aside": "The link leads to another product or variant. Ask the merchant for a fresh feed.",
        "fetching is turned off": "Turn fetching on to read attributes from landing pages.",
    },
}
_PATTERNS = {
    source: [(re.compile(pattern), advice) for pattern, advice in rules.items()] for source, rules in _ADVICE.items()
}
_GENERAL_ADVICE: dict[Source, str] = {
    "feed": "`prodsynth feed FEED` shows how each row is understood.",
    "offer": "`prodsynth explain` tells why an offer came out as it did.",
    "page": "Try again later, or ask for the attributes in the feed. `prodsynth extract URL` tests one page.",
}


class Ending(NamedTuple):
    """What many rows' outcomes have in common."""

    merchant: str
    status: Status
    categorised: bool
    reason: str | None
    page_problem: str | None

    @classmethod
    def of(cls, row: Outcome) -> "Ending":
        return cls(row.merchant or "", row.status, row.category is not None, row.reason, row.page_problem)

    @property
    def source(self) -> Source:
        return "feed" if self.status in ("rejected", "withdrawn") else "offer"


class Problem(Struct):
    source: Source
    cause: str
    count: int
    advice: str
    example: str = ""  # one whole reason, where it says more than the cause


def problems_of(reasons: Iterable[tuple[Source, str, int]]) -> list[Problem]:
    """The commonest first. The counts always add up, as the rarest causes share one last entry."""
    found: dict[tuple[Source, str], Problem] = {}
    for source, reason, count in reasons:
        cause, advice = _diagnose(source, reason)
        if (source, cause) not in found:
            example = "" if reason == cause else limits.clipped(reason)
            found[source, cause] = Problem(source, limits.clipped(cause), 0, advice, example)
        found[source, cause].count += count
    ranked = sorted(found.values(), key=lambda problem: (-problem.count, problem.cause))
    rest: Counter[Source] = Counter()
    for problem in ranked[limits.REASONS :]:
        rest[problem.source] += problem.count
    others = [Problem(source, "other reasons", count, "offers.jsonl gives each one.") for source, count in rest.items()]
    return ranked[: limits.REASONS] + others


def _diagnose(source: Source, reason: str) -> tuple[str, str]:
    if source == "feed":
        reason = reason.partition(": ")[2] or reason  # without the file and the place
    for pattern, advice in _PATTERNS[source]:
        if found := pattern.search(reason):
            return found[0], advice
    return reason, _GENERAL_ADVICE[source]
