"""The longest invocation of each function, on moto, for a feed of a million rows and a product with 10,000 offers."""

import resource
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from prodsynth.aws.client.deployment import Deployment
from prodsynth.demo.sample import make_sample
from prodsynth.local.emulator.moto_stack import MotoStack
from prodsynth.output.results import write_json_lines
from prodsynth.records import CatalogProduct


def rows(count: int, like: CatalogProduct) -> Iterable[dict[str, object]]:
    for number in range(count):
        title = f"{like.title} {number % 50} day offer"
        yield {"id": str(number), "title": title, "category": like.category, "attributes": like.attributes}


def main(folder: Path) -> None:
    sample = make_sample()
    longest: dict[str, float] = defaultdict(float)
    write_json_lines(folder / "catalog.jsonl", sample.catalog)
    write_json_lines(folder / "popular.jsonl", rows(10_000, sample.hidden[0]))
    write_json_lines(folder / "large.jsonl", rows(1_000_000, sample.hidden[0]))
    with MotoStack() as stack:
        deployment = Deployment.find(stack.name)
        deployment.upload_catalog(folder / "catalog.jsonl")
        deployment.wait_for(deployment.retrain())
        deployment.upload_feed(folder / "popular.jsonl")
        for source in reversed(stack.poller.sources):  # upstream first, so that batches are full
            while (start := time.monotonic()) and stack.poller.deliver(source):
                longest[source.function] = max(longest[source.function], time.monotonic() - start)
        stack.drain()
        [product] = deployment.results().products
        print(f"One product with {len(product.offers):,} offers:")
        for function, seconds in longest.items():
            print(f"  {function}: {seconds:.1f} s of {stack.lambdas.functions[function].timeout_seconds}")

        deployment.upload_feed(folder / "large.jsonl")
        start = time.monotonic()
        with mock.patch("moto.sqs.models.Queue.add_message"):  # dropped, as moto slows down on a long queue
            stack.poller.deliver(
                next(source for source in stack.poller.sources if source.function.startswith("Ingest"))
            )
        mebibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        offers = max(feed.offers for feed in deployment.feeds() if feed.sent)
        print(f"A feed of {offers:,} rows: {time.monotonic() - start:.0f} s, {mebibytes:,.0f} MiB with moto's own")


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
