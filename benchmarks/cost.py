"""What a case would cost on AWS, in dollars a million offers: new, sent again unchanged, and through a retraining.

The stack first learns from the case's matched offers. The others then arrive as new, in one feed for each merchant.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from measuring import serving, skip_without
from meter import BYTES_A_SECOND, LATENCY_SECONDS, Meter, Usage
from prices import METRIC_A_MONTH, PRICES

from prodsynth.aws.client.deployment import Deployment
from prodsynth.aws.clients import client
from prodsynth.aws.storage.fetching.host_leases import HostLeases
from prodsynth.feeds.matches import read_matches
from prodsynth.feeds.offers import read_offers
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.output.results import write_json_lines
from prodsynth.records import Offer

LARGEST_ITEMS = 8
FEED_FIELDS = ("merchant", "id", "title", "url", "price", "category", "brand", "gtin", "mpn")
UNPACED = {"AllowPrivateHosts": "true", "RequestsPerSecond": "100000"}
# Their number follows from the pace, so waiting_cost.py counts them.
NO_HOST_LEASES = mock.patch.object(HostLeases, "take", lambda _, host, seconds, now, latest: now)
LATENCIES = ", ".join(f"{1000 * seconds:.0f} ms for {service}" for service, seconds in LATENCY_SECONDS.items())
METHOD = f"""\
Measured on moto: requests, bytes, log lines, and each handler's CPU time without moto's.
Assumed: the prices in prices.py; a Lambda core as fast as this machine's; a latency for each call of
  {LATENCIES}, and {BYTES_A_SECOND / 1e6:.0f} MB/s; a month of storage for all that is added.
Left out: waiting on merchants and the leases on their hosts (see waiting_cost.py), idle polling,
  cold starts but the first, ephemeral storage, alarms and the dashboard."""


def report(title: str, usage: Usage, offers: int) -> None:
    amounts = {item: amount * 1e6 / offers for item, amount in usage.items()}
    dollars = {item: amount * PRICES[item[:2]] for item, amount in amounts.items()}
    services: defaultdict[str, float] = defaultdict(float)
    for (service, _, _), cost in dollars.items():
        services[service] += cost
    print(f"{title}: ${sum(dollars.values()):.2f} a million, from {offers:,}")
    print("  " + ", ".join(f"{service} ${cost:.3f}" for service, cost in sorted(services.items())))
    for item in sorted(dollars, key=lambda item: -dollars[item])[:LARGEST_ITEMS]:
        print(f"  ${dollars[item]:6.3f}  {item[0]}, {item[2]}: {amounts[item]:,.1f} {item[1]}", flush=True)


def write_feeds(folder: Path, name: str, offers: Iterable[Offer]) -> list[Path]:
    rows = defaultdict(list)
    for offer in offers:
        attributes = defaultdict(list)
        for attribute, value in offer.attributes:
            attributes[attribute].append(value)
        fields = {field: getattr(offer, field) for field in FEED_FIELDS}
        rows[offer.merchant].append(fields | {"attributes": attributes})
    feeds = [folder / f"{name}-{number}.jsonl" for number in range(len(rows))]
    for feed, records in zip(feeds, rows.values(), strict=True):
        write_json_lines(feed, records)
    return feeds


def main(case: Path, feeds: Sequence[Path], folder: Path, single: bool) -> None:
    matched = {(match.merchant, match.offer_id) for match in read_matches(case / "matches.csv")}
    offers = [row for feed in feeds for row in read_offers(feed) if isinstance(row, Offer)]
    new = [offer for offer in offers if offer.ref not in matched]
    history_feeds = write_feeds(folder, "history", (offer for offer in offers if offer.ref in matched))
    new_feeds = write_feeds(folder, "new", new)
    with NO_HOST_LEASES, MotoStack(UNPACED) as stack, (meter := Meter(stack)).running():
        deployment = Deployment.find(stack.name)

        def send(paths: Sequence[Path]) -> Usage:
            for path in paths:
                deployment.upload_feed(path)
            stack.drain()
            if stack.failures:
                raise SystemExit(f"a handler failed: {stack.failures[0]}")
            return meter.take()

        def retrain() -> Usage:
            deployment.wait_for(execution := deployment.retrain(force=True))
            events = client("stepfunctions").get_execution_history(executionArn=execution)["events"]
            entered = sum(event["type"].endswith("StateEntered") for event in events)
            meter.usage["Step Functions", "transitions", "retraining"] += entered
            return send([])

        deployment.upload_catalog(case / "catalog.jsonl")
        deployment.upload_matches(case / "matches.csv")
        send(history_feeds)
        retrain()
        if single:
            stack.poller.sources = [replace(source, batch_size=1) for source in stack.poller.sources]
            with mock.patch("prodsynth.local.emulator.polling._MESSAGES_PER_TURN", 1):
                report(f"New offers of {case.name}, a message at a time", send(new_feeds), len(new))
            return
        print(f"Cost of {case.name}, {sum(bool(offer.url) for offer in offers):,} offers with a landing page")
        report("New offers", send(new_feeds), len(new))
        report("The same feeds again", send(new_feeds), len(new))
        report("A retraining that learns from the new offers, and what follows from it", retrain(), len(offers))
        report("A retraining with nothing new", retrain(), len(offers))
    print(f"At any volume: {len(meter.metrics)} metrics, at most ${len(meter.metrics) * METRIC_A_MONTH:.2f} a month.")
    print(METHOD)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--feeds", type=Path, help="a folder of feeds with links, in place of the case's offers")
    parser.add_argument("--server", help="a command that writes those feeds, prints a line and serves the pages")
    parser.add_argument("--single", action="store_true", help="each message goes through all stages before the next")
    arguments = parser.parse_args()
    skip_without(arguments.case)
    with serving(arguments.server), TemporaryDirectory() as temporary:
        paths = sorted(arguments.feeds.iterdir()) if arguments.feeds else [arguments.case / "offers.jsonl.gz"]
        main(arguments.case, paths, Path(temporary), arguments.single)
