"""Pages fetched and extracted a second, for a folder of feeds whose links lead to a server of your own."""

import argparse
import time
from pathlib import Path

from measuring import serving, skip_without

from prodsynth.local.cores import rare_collections
from prodsynth.local.direct import gather_offers
from prodsynth.settings import FetchSettings, Settings

UNPACED = Settings(fetch=FetchSettings(requests_per_second=100_000, allow_private_hosts=True))


def main(feeds: Path) -> None:
    start = time.perf_counter()
    with rare_collections():  # as in `run`
        offers, _ = gather_offers(sorted(feeds.iterdir()), UNPACED)
    seconds = time.perf_counter() - start
    pages = len({offer.url for offer in offers if offer.url})
    pairs = sum(len(offer.attributes) for offer in offers)
    print(f"fetch and extract: {pages:,} pages in {seconds:.1f} s, {pages / seconds:,.0f} a second")
    print(f"  {pairs:,} pairs; {sum(not offer.attributes for offer in offers):,} offers have none")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", type=Path)
    parser.add_argument("--server", help="a command that writes the feeds, prints a line and serves the pages")
    arguments = parser.parse_args()
    with serving(arguments.server):
        skip_without(arguments.feeds)
        main(arguments.feeds)
