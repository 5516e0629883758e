"""The time to extract a folder of pages (.html.gz), against a bare selectolax parse and against extruct."""

import argparse
import gzip
import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path

import extruct
from measuring import seconds_of, skip_without
from selectolax.lexbor import LexborHTMLParser

from prodsynth.pages.extraction.extract import extract_page

ROUNDS = 5
READERS: dict[str, Callable[[bytes], object]] = {
    "selectolax, parsing only": LexborHTMLParser,
    "prodsynth": extract_page,
    # RDFa and microformats are left out, as they would flatter the comparison.
    "extruct, JSON-LD, microdata and Open Graph": partial(
        extruct.extract, syntaxes=["json-ld", "microdata", "opengraph"], errors="ignore"
    ),
}


def main(folder: Path) -> None:
    logging.disable()  # extruct's complaints about pages
    pages = [gzip.decompress(path.read_bytes()) for path in sorted(folder.glob("*.html.gz"))]
    if not pages:
        raise SystemExit(f"{folder} has no .html.gz file")
    totals = dict.fromkeys(READERS, 0.0)
    for page in pages:  # the readers take turns, so that a busy moment hits them alike
        for name, read in READERS.items():
            totals[name] += min(seconds_of(partial(read, page)) for _ in range(ROUNDS))
    print(f"{len(pages)} pages, {sum(map(len, pages)) / 1e6:.0f} MB, the best of {ROUNDS} rounds for each:")
    bare = next(iter(totals.values()))
    for name, seconds in totals.items():
        print(f"  {name}: {1000 * seconds / len(pages):.1f} ms a page, {seconds / bare:.2f} times the parse")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path)
    arguments = parser.parse_args()
    skip_without(arguments.pages)
    main(arguments.pages)
