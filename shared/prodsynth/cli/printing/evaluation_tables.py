"""Prints an evaluation."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from prodsynth.cli.printing.streams import counted, printable
from prodsynth.evaluation.figures import Evaluation, Figures, Rate, ReadyFigures, Suggestion

CATEGORIES_SHOWN = 12
ATTRIBUTES_SHOWN = 8
THRESHOLDS_SHOWN = (0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
EXAMPLE_CHARACTERS = 24


def print_evaluation(evaluation: Evaluation) -> None:
    console = Console()
    overall = evaluation.overall
    console.print(
        Text(
            f"Hid {len(evaluation.hidden_ids):,} of {counted(evaluation.catalog_products, 'catalog product')} "
            f"(seed {evaluation.seed}) and synthesized {counted(overall.values, 'value')} for them, of which "
            f"{overall.unjudged_values:,} cannot be judged: the hidden product has no such attribute. "
            "Ranges are 95% intervals.\n"
        )
    )
    tables = [
        *map(_ready, filter(None, [evaluation.ready])),
        _overall(overall),
        _breakdown("By number of offers", evaluation.by_offers),
    ]
    if len(evaluation.by_category) > 1:
        tables.append(_breakdown("By category", evaluation.by_category))
    for table in (*tables, _mistakes(evaluation), _curve(evaluation)):
        if table.row_count:
            console.print(table)
    for sentence in (_advice(evaluation.suggestion), *evaluation.notes):
        console.print(Text(printable(sentence)))


def _table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    table = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD, collapse_padding=True)
    for column in columns:
        table.add_column(column, overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def _ready(figures: ReadyFigures) -> Table:
    rows = (
        ("Ready precision", figures.precision, "ready products"),
        ("Duplicates", figures.duplicates, "ready products"),
        ("Mixed", figures.mixed, "ready products"),
        ("Ready recall", figures.recall, "hidden products"),
        ("Title words", figures.titles, "words in both titles"),
    )
    return _shares("Ready to publish", rows)


def _shares(title: str, rows: Iterable[tuple[str, Rate, str]]) -> Table:
    cells = ((name, _share(rate), f"{rate.part:,} of {rate.whole:,} {meaning}") for name, rate, meaning in rows)
    return _table(title, ("", "Share", "Sample"), cells)


def _overall(figures: Figures) -> Table:
    rows = (
        ("Attribute precision", figures.attribute_precision, "judged values"),
        ("Product precision", figures.product_precision, "judged products"),
        ("Attribute recall", figures.attribute_recall, "stated attributes"),
        ("Catalog recall", figures.catalog_recall, "hidden values"),
        ("Products found", figures.found, "hidden products"),
        ("Cluster precision", figures.cluster_precision, "joined pairs of offers"),
        ("Cluster recall", figures.cluster_recall, "true pairs of offers"),
    )
    return _shares("Overall", rows)


def _breakdown(title: str, groups: Sequence[Figures]) -> Table:
    if len(groups) > CATEGORIES_SHOWN:
        title += f": the {CATEGORIES_SHOWN} largest of {len(groups):,}"
    names = ("Attribute precision", "Product precision", "Attribute recall", "Cluster precision", "Cluster recall")
    table = _table(title, ("", *(name.replace(" ", "\n") for name in names)), ())
    for row in groups[:CATEGORIES_SHOWN]:
        rates = (row.attribute_precision, row.product_precision, row.attribute_recall)
        label = Text.assemble(printable(row.name), (f"\n{counted(row.products, 'product')}", "dim"))
        table.add_row(label, *map(_stacked, (*rates, row.cluster_precision, row.cluster_recall)))
    return table


def _mistakes(evaluation: Evaluation) -> Table:
    several = len(evaluation.by_category) > 1
    rows = (
        (
            f"{row.category}: {row.attribute}" if several else row.attribute,
            f"{row.precision.whole - row.precision.part:,} of {row.precision.whole:,}",
            _shortened(mistake.synthesized),
            _shortened(mistake.expected),
        )
        for row in evaluation.by_attribute[:ATTRIBUTES_SHOWN]
        for mistake in row.mistakes[:1]
    )
    return _table("Most often wrong", ("Attribute", "Wrong", "Such as", "Catalog's value"), rows)


def _curve(evaluation: Evaluation) -> Table:
    rows = (
        (f"{point.min_confidence:g}", _share(point.precision), _share(point.coverage), f"{point.precision.whole:,}")
        for point in evaluation.curve
        if point.min_confidence in THRESHOLDS_SHOWN or point == evaluation.suggestion.point
    )
    return _table("Precision against coverage", ("--min-confidence", "Precision", "Coverage", "Judged"), rows)


def _advice(suggestion: Suggestion) -> str:
    wanted, point = f"an attribute precision of {suggestion.wanted_precision:g}", suggestion.point
    if point is None:
        return f"No --min-confidence reaches {wanted} with enough values left to tell."
    return (
        f"For {wanted}, use --min-confidence {point.min_confidence:g}: "
        f"it gives {_share(point.precision)} and keeps {point.coverage.value:.0%} of the values."
        + ("" if suggestion.assured else " The interval starts lower, so a higher minimum is safer.")
    )


def _share(rate: Rate) -> str:
    return "-" if rate.value is None else f"{rate.value:.3f} ({rate.low:.2f}-{rate.high:.2f})"


def _stacked(rate: Rate) -> Text:
    if rate.value is None:
        return Text("-")
    return Text.assemble(f"{rate.value:.3f}", (f"\n{rate.low:.2f}-{rate.high:.2f}\nof {rate.whole:,}", "dim"))


def _shortened(text: str) -> str:
    return text if len(text) <= EXAMPLE_CHARACTERS else text[: EXAMPLE_CHARACTERS - 3] + "..."
