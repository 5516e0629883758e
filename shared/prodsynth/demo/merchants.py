"""The sample's shops, each with its own wording and page layout."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Literal

from prodsynth.demo.schema import Attribute
from prodsynth.records import Pair


@dataclass(frozen=True)
class Layout:
    block: str
    row: str


PLAIN_TABLE = Layout("<table>{}</table>", "<tr><td>{}</td><td>{}</td></tr>")
HEADED_TABLE = Layout("<table><tbody>{}</tbody></table>", '<tr><th scope="row">{}</th><td>{}</td></tr>')
DEFINITIONS = Layout("<dl>{}</dl>", "<dt>{}</dt><dd>{}</dd>")
BULLETS = Layout("<ul>{}</ul>", "<li>{}: {}</li>")


@dataclass(frozen=True)
class Merchant:
    name: str
    layout: Layout
    title: str
    title_without_code: str
    categories: Literal["catalog", "own", "none"]
    unit_gap: str = " "
    states_gtin: bool = True


MERCHANTS = (
    Merchant("bramblecart", PLAIN_TABLE, "{brand} {part} {noun}", "{brand} {feature} {noun} {size}", "catalog"),
    Merchant(
        "dealwhistle",
        HEADED_TABLE,
        "NEW {brand} {noun} {feature} ({part}) - free delivery",
        "NEW {brand} {noun} {feature} ({size}) - free delivery",
        "none",
        "",
    ),
    Merchant(
        "hobnail-depot",
        DEFINITIONS,
        "{noun} {brand} {part}, {feature}",
        "{noun} {brand}, {feature:.5}., {size}",
        "own",
        states_gtin=False,
    ),
    Merchant("pennyquay", BULLETS, "{brand} {feature} {noun}", "{brand} {feature} {noun}", "none"),
    Merchant("wickerloft", HEADED_TABLE, "{brand} {noun} {part}", "{feature} {noun} by {brand} {size}", "catalog"),
)


def name_for(attribute: Attribute, position: int, merchant: Merchant) -> str:
    """Two shops in five keep the catalog's name, which is where training labels come from."""
    names = (attribute.name, *attribute.aliases, attribute.name)
    return names[(position + MERCHANTS.index(merchant)) % len(names)]


def landing_page(merchant: Merchant, title: str, price: str, pairs: Iterable[Pair]) -> str:
    rows = "\n".join(merchant.layout.row.format(escape(name), escape(value)) for name, value in pairs)
    return f"""<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>{escape(title)} | {merchant.name}</title></head>
<body>
<nav><ul><li><a href="/">Home</a></li><li><a href="/basket">Basket</a></li></ul></nav>
<main>
<h1>{escape(title)}</h1>
<p class="price">&euro;{price}</p>
<h2>Specifications</h2>
{merchant.layout.block.format(rows)}
</main>
<footer><table><tr><td>Weekdays</td><td>9 to 17</td></tr><tr><td>Saturday</td><td>10 to 14</td></tr></table></footer>
</body>
</html>
"""
