"""From feed rows to products, with the reason for every loss."""

from collections import Counter
from collections.abc import Callable

from msgspec import Struct

from prodsynth.output.report.problems import Ending, Problem, problems_of

# Each step, and which of the rows that reached the step before do not reach it.
_STEPS: dict[str, Callable[[Ending], bool]] = {
    "Read as offers": lambda ending: ending.source == "feed",
    "Given a category": lambda ending: ending.status in ("held", "waiting") and not ending.categorised,
    "Identified by a key": lambda ending: ending.status in ("held", "waiting") and ending.categorised,
}


class Step(Struct):
    name: str
    count: int
    losses: list[Problem] = []
    note: str = ""  # explains a drop that loses nothing


def funnel_of(endings: Counter[Ending], products: int) -> list[Step]:
    steps = [Step("Feed rows", endings.total())]
    for name, is_lost in _STEPS.items():
        losses = problems_of(
            (ending.source, ending.reason or ending.status, count)
            for ending, count in endings.items()
            if is_lost(ending)
        )
        steps.append(Step(name, steps[-1].count - sum(loss.count for loss in losses), losses))
    new = sum(count for ending, count in endings.items() if ending.status == "synthesized")
    return [
        *steps,
        Step("New to the catalog", new, note="attached to products that the catalog already has"),
        Step("New products", products, note="merged with other offers of the same product"),
    ]
