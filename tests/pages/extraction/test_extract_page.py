import pytest

from prodsynth.pages.extraction.extract import extract_page
from prodsynth.pages.merge import with_page
from prodsynth.records import Offer, Page, Visit


@pytest.mark.parametrize(
    "html",
    [
        "<table><tr><td>Body</td><td>Steel<br>lid</td></tr></table>",
        "<table><thead><tr><td>Name<td>Value</thead><tr><th>Body:<td><b>St</b>eel&nbsp;lid<script>x</script></table>",
        "<table><tr><td>Menu<td><table><tr><td>Body<td><p>Steel</p>lid</table></table>",
        "<dl><div><dt>Body</dt> <dd>Steel lid</dd></div></dl>",
        "<ul><li>Details<ul><li><b>Body :</b> Steel lid<li>Sturdy<li>Fits 16:9<li>See https://a.example</ul></ul>",
        "<nav><li>Basket: empty</nav><li>Body: Steel lid<li>Body: Steel lid</li><footer><li>Monday: shut</footer>",
    ],
)
def test_each_layout_gives_the_products_pair_alone(html):
    assert extract_page(html.encode()).attributes == (("Body", "Steel lid"),)


def test_the_heading_is_preferred_to_the_documents_title():
    assert extract_page(b"<title>Shop</title><h1> Red\n kettle</h1>").title == "Red kettle"
    assert extract_page(b"<title>Shop</title><h1></h1>").title == "Shop"


@pytest.mark.parametrize(
    ("encoding", "header", "declared"),
    [
        ("utf-16", "latin-1", ""),
        ("cp1252", "iso-8859-1", "utf-8"),
        ("cp1250", None, "windows-1250"),
        ("cp1252", "utf-8", ""),
        ("utf-8", "base64", "nonsense"),
    ],
)
def test_charsets(encoding, header, declared):
    assert extract_page(f'<meta charset="{declared}"><h1>Café €</h1>'.encode(encoding), header).title == "Café €"


@pytest.mark.parametrize(
    ("encoding", "title"),
    [("cp1251", "Электрический чайник из нержавеющей стали с подсветкой"), ("cp1252", "Größe für Café")],
)
def test_an_undeclared_charset_is_guessed(encoding, title):
    assert extract_page(f"<h1>{title}</h1>".encode(encoding)).title == title


@pytest.mark.parametrize("text", ["250 cd/m²", "Größe 27” – voilà tout", "Чайник", "„groß“", "SÃO PAULO", "«CAFÉ»"])
@pytest.mark.parametrize("times_misread", [0, 1, 2])
def test_mojibake_is_repaired_and_sound_text_is_not(text, times_misread):
    shown = text
    for _ in range(times_misread):
        shown = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in shown.encode())
    assert extract_page(f"<h1>{shown}</h1>".encode()).title == text


def test_a_page_adds_to_the_feed_and_overrides_nothing():
    offer = Offer("shop", "1", "Kettle", brand="Acme", attributes=(("a", "1"),))
    page = Page("Other kettle", brand="Other", mpn="K1", attributes=(("a", "1"), ("b", "2")))
    merged = Offer("shop", "1", "Kettle", brand="Acme", mpn="K1", attributes=(("a", "1"), ("b", "2")))
    assert with_page(offer, Visit("u", page)) == merged
    assert with_page(offer, None) == offer


def test_a_failed_visit_is_recorded_on_the_offer():
    merged = with_page(Offer("shop", "1", "Kettle"), Visit("u", problem="HTTP 404"))
    assert merged == Offer("shop", "1", "Kettle", page_problem="HTTP 404")
