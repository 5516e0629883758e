"""Whether the ready products can be published: are they new, whole, unmixed and well titled?"""

from collections import Counter, defaultdict

from prodsynth.evaluation.figures import ReadyFigures
from prodsynth.evaluation.intervals import Tally, rate
from prodsynth.evaluation.split import Split
from prodsynth.learning.readiness.rehearsal import UNMIXED
from prodsynth.records import RunResult
from prodsynth.text.tokens import tokens_of


def ready_figures(split: Split, result: RunResult, seed: int) -> ReadyFigures:
    """Only products with a linked offer can be judged."""
    sold: dict[str, Counter[str]] = defaultdict(Counter)
    ready = {product.id: product for product in result.products if product.ready}
    for product in ready.values():
        sold[product.id].update(filter(None, (split.links.get((one.merchant, one.id)) for one in product.offers)))
    first: dict[str, str] = {}  # hidden product -> the ready product that stands for it
    faults: list[str] = []
    for name, own in sorted(sold.items(), key=lambda item: (-item[1].total(), item[0])):
        for truth, count in own.most_common(1):
            if count <= UNMIXED * own.total():
                faults.append("mixed")
            elif truth not in split.hidden or truth in first:
                faults.append("duplicate")
            else:
                first[truth] = name
                faults.append("")
    wanted = split.hidden.keys() & set(split.links.values())
    return ReadyFigures(
        precision=rate(((not fault, 1) for fault in faults), seed),
        recall=rate(((truth in first, 1) for truth in wanted), seed),
        duplicates=rate(((fault == "duplicate", 1) for fault in faults), seed),
        mixed=rate(((fault == "mixed", 1) for fault in faults), seed),
        titles=rate((_shared(ready[name].title, split.hidden[truth].title) for truth, name in first.items()), seed),
    )


def _shared(title: str, expected: str) -> Tally:
    ours, theirs = set(tokens_of(title)), set(tokens_of(expected))
    return 2 * len(ours & theirs), len(ours) + len(theirs)
