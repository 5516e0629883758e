"""Export a workspace's products."""

from pathlib import Path

from prodsynth.api.arguments import StrPath
from prodsynth.errors import InputError
from prodsynth.local.workspace.folder import OVERRIDES_FILE, recover
from prodsynth.local.workspace.last_run import read_last_run
from prodsynth.local.workspace.ledger import read_json_lines
from prodsynth.output.export import export_products, format_of
from prodsynth.records import Product


def export_folder(
    out: StrPath, path: StrPath, *, format: str | None = None, category: str | None = None, ready: bool = False
) -> int:
    """Write the products, and count them. The format is by default the file's extension."""
    chosen, folder = format_of(Path(path), format), Path(out)
    recover(folder)
    last = read_last_run(folder)
    if Path(path).exists() and any(
        Path(one).exists() and Path(path).samefile(one)
        for one in (
            *last.catalog,
            *last.matches,
            *last.feeds,
            *last.overrides,
            str(folder / OVERRIDES_FILE),
            str(folder / "products.jsonl"),
        )
    ):
        raise InputError(f"{path}: the run needs this file, and an export would replace it; give another")
    products = read_json_lines(folder / "products.jsonl", Product)
    wanted = (one for one in products if category in (None, one.category) and (one.ready or not ready))
    return export_products(wanted, Path(path), chosen, last.notes.identifiers, last.notes)
