from html import escape

import pytest

from prodsynth.pages.extraction.extract import extract_page

PAIRS = (("Body", "Steel"), ("Power", "2000 W"), ("Lid", "Hinged"), ("Capacity", "1.7 l"))
LAYOUTS = [
    ("<table>{}</table>", "<tr><td>{}</td><td>{}</td></tr>"),
    ("<table>{}</table>", "<tr><th>{}:</th><td><span>{}</span></td></tr>"),
    ("<dl>{}</dl>", "<dt>{}</dt><dd>{}</dd>"),
    ("<ul>{}</ul>", "<li><b>{}:</b> {}</li>"),
    ("<div>{}</div>", "<div><div>{}</div><div>{}</div></div>"),
]


def pairs_of(html):
    return extract_page(html.encode()).attributes


def filled(block, row, pairs=PAIRS):
    return block.format("".join(row.format(escape(name), escape(value)) for name, value in pairs))


@pytest.mark.parametrize(
    ("block", "row"),
    [
        *LAYOUTS,
        ("<table><tr><th colspan=2>General</tr>{}</table>", "<tr><td>{}<td>{}"),
        ("<table><tr><th>Feature<th>Value{}</table>", "<tr><td>{}<td>{}"),
        ("<table>{}</table>", "<tr><th>{}<th>{}"),
        ("<table>{}</table>", "<tr><td>{}<td>:<td>{}"),
        ("<table>{}</table>", "<tr><td rowspan=1>General<td>{}<td>{}"),
        ("<dl>{}</dl>", "<dt>{}<button>?</button><div class=tooltip><p>Help:</p><p>None</p></div><dd>{}"),
        ("<ul>{}</ul>", "<li><span>{}</span><span>{}</span><div></div>"),
        ("<ul>{}</ul>", "<li><strong>{} - </strong>{}"),
        ("<h2>Technical data</h2><ul>{}</ul>", "<li><b>{}</b> {}"),
        ("<div class=specs>{}</div>", "<div class=a>{}</div><div class=b>{}</div>"),
        ("<div>{}</div>", "<div><span class=value>{1}</span><span class=title>{0}</span></div>"),
        ("<p>{}</p>", "• {}: {}<br>"),
        ("<div>{}</div>", "<p>{}：{}</p>"),
        ("<div>{}</div>", "<span class=line>{}: {}</span>"),
        ("<div class=modal><h3>Specifications</h3><table>{}</table></div>", "<tr><td>{}<td>{}"),
    ],
)
def test_layouts(block, row):
    assert pairs_of(filled(block, row)) == PAIRS


@pytest.mark.parametrize(
    "rows",
    [
        "<tr><th>Body<td>Steel<th>Power<td>2000 W<tr><th>Lid<td>Hinged<th>Capacity<td>1.7 l",
        "<tr><td>Body<td>Steel<td>Power<td>2000 W<tr><td>Lid<td>Hinged<td>Capacity<td>1.7 l",
        "<thead><tr><th>Body<th>Power<th>Lid<th>Capacity</thead><tr><td>Steel<td>2000 W<td>Hinged<td>1.7 l",
    ],
)
def test_four_columns(rows):
    assert pairs_of(f"<table>{rows}</table>") == PAIRS


@pytest.mark.parametrize(("block", "row"), LAYOUTS)
@pytest.mark.parametrize(
    "pairs",
    [
        [("Price", "$5")],
        [("Ratio 16:9", "yes: wide"), ("Delivery", "<b>3</b> days")],
        [("1", "1"), ("Is it a name that reads like a whole question?", "word " * 300 + "end"), ("x", ":")],
    ],
)
def test_a_specification_is_taken_at_its_word(block, row, pairs):
    assert pairs_of("<h1>Kettle</h1><h2>Specifications</h2>" + filled(block, row, pairs)) == tuple(pairs)


@pytest.mark.parametrize(
    "other",
    [
        "<div class=related-products><ul class=specs><li>Body: Glass</ul></div>",
        "<section id=reviews><dl><dt>Pros<dd>Quiet</dl></section>",
        "<h2>Delivery</h2><table><tr><td>Islands<td>5 days</table>",
        "<table><tr><td>Standard<td>€4.95<tr><td>Express<td>€9.95<tr><td>Collect<td>Free</table>",
        "<nav><nav></nav><p>Basket: empty</p></nav>",
        "<header><p>Basket: empty</p></header>",
        "<ul>" + "<li><span><a href=/a>Kettles</a></span><span>12</span>" * 3 + "</ul>",
        "<table><tr><th>Size<th>Chest<th>Waist<th>Hip<tr><td>S<td>90<td>70<td>95<tr><td>M<td>95<td>75<td>99</table>",
        "<p>There is one thing that every kitchen needs: a kettle.</p>",
    ],
)
def test_the_rest_of_the_page_is_left_out(other):
    assert pairs_of(f"<div class=with-reviews><h1>Kettle</h1>{filled(*LAYOUTS[0])}{other}</div>") == PAIRS


@pytest.mark.parametrize("before", ["<script>'<nav>'</script>", "<!-- <nav> -->"])
def test_a_menu_tag_that_is_only_text_hides_nothing(before):
    assert pairs_of(f"{before}{filled(*LAYOUTS[0])}<nav></nav>") == PAIRS
