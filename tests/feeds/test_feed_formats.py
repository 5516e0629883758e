import gzip
import io
import json
import zipfile

import pyarrow
import pyarrow.parquet
import pytest

from prodsynth.feeds.catalog import read_catalog
from prodsynth.feeds.offers import read_offers
from prodsynth.records import CatalogProduct, Offer

KETTLE = Offer("shop", "7", "Café & tea", price="19.90", gtin="04012345678901", attributes=(("Power", "2 kW"),))
RECORD = {"id": "7", "title": "Café & tea", "price": "19.90", "gtin": "04012345678901", "Power": "2 kW"}
CSV = ",".join(RECORD) + "\n" + ",".join(RECORD.values()) + "\n"
GOOGLE = """<g:id>7</g:id><title>Café &amp; tea</title><g:price>19.90</g:price><g:gtin>04012345678901</g:gtin>
<g:product_detail><g:section_name>General</g:section_name><g:attribute_name>Power</g:attribute_name>
<g:attribute_value>2 kW</g:attribute_value></g:product_detail>"""
RSS = f"<rss><channel><title>Shop</title><link>u</link><!-- <item> --><item>{GOOGLE}</item></channel></rss>"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def workbook(rows, first_row=1):
    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{value.replace("&", "&amp;")}</t></is></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    data = "".join(
        f'<row r="{n}">{"".join(cell(f"{chr(65 + i)}{n}", value) for i, value in enumerate(row))}</row>'
        for n, row in enumerate(rows, first_row)
    )
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    relation = '<Relationships><Relationship Id="r1" Type="{}/{}" Target="{}"/></Relationships>'
    sheets = '<sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets>'
    return zipped(
        {
            "_rels/.rels": relation.format(kind, "officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook xmlns:r="{kind}">{sheets}</workbook>',
            "xl/_rels/workbook.xml.rels": relation.format(kind, "worksheet", "worksheets/sheet1.xml"),
            "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{data}</sheetData></worksheet>",
        }
    )


def parquet():
    content = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist([RECORD]), content)
    return content.getvalue()


FORMATS = {
    "rss": RSS,
    "atom": f'<feed><title>Shop</title><id>s</id><entry>{GOOGLE}<link rel="self" href="x"/></entry></feed>',
    "bare ampersand": RSS.replace("&amp;", "&"),
    "html entity": RSS.replace("é", "&eacute;"),
    "utf-8 declared as latin": '<?xml version="1.0" encoding="iso-8859-2"?>' + RSS,
    "latin declared as utf-8": ('<?xml version="1.0" encoding="utf-8"?>' + RSS).encode("cp1252"),
    "utf-16 xml": RSS.encode("utf-16"),
    "google tsv": CSV.replace(",", "\t").replace("Power", "product_detail").replace("2 kW", "General:Power:2 kW"),
    "meta": "# Required | id,# Required | title\n" + CSV,
    "german": CSV.replace("id,title,price,gtin", "Artikelnummer,Artikelname,Preis (brutto),EAN / GTIN"),
    "awin": """<merchantProductFeed><merchant id="1" name="M"><prod id="7"><text><name>Café &amp; tea</name></text>
        <price><buynow>19.90</buynow></price><ean>04012345678901</ean><Power>2 kW</Power></prod></merchant>
        </merchantProductFeed>""",
    "heureka": """<SHOP><SHOPITEM><ITEM_ID>7</ITEM_ID><PRODUCTNAME><![CDATA[Café & tea]]></PRODUCTNAME>
        <PRICE_VAT>19,90</PRICE_VAT><EAN>04012345678901</EAN>
        <PARAM><PARAM_NAME>Power</PARAM_NAME><VAL>2 kW</VAL></PARAM></SHOPITEM></SHOP>""",
    "ceneo": """<offers><group name="other"><o id="7" price="19.90" ean="04012345678901"><name>Café &amp; tea</name>
        <attrs><a name="Power">2 kW</a></attrs></o></group></offers>""",
    "unknown xml": '<l><ware id="7" name="Café &amp; tea" preis="19.90" ean="04012345678901" Power="2 kW"/></l>',
    "json array": json.dumps([RECORD], indent=2),
    "wrapped json": json.dumps({"title": "S", "categories": [{"id": 1, "name": "A"}], "data": {"items": [RECORD]}}),
    "json with leading commas": f'{{"items": [{json.dumps(RECORD)}\n]\n, "total": 1}}',
    "named wrapper": f'<products id="1" name="Shop"><product>{GOOGLE}</product></products>',
    "json by id": json.dumps({"7": RECORD}),
    "parquet": parquet(),
    "parquet in gzip": gzip.compress(parquet()),
    "xlsx": workbook([["Price list"], list(RECORD), [7, *list(RECORD.values())[1:]]]),
    "zip": zipped({"README.txt": "Hello", "__MACOSX/._feed": "\0", "feed": CSV}),
    "gzip twice": gzip.compress(gzip.compress(RSS.encode())),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "shop").write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_offers(tmp_path / "shop", **options))

    return read


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_offer(read, name):
    assert read(FORMATS[name]) == [KETTLE]


def test_tradetracker_properties_fill_fields_and_shared_ids_are_told_apart(read):
    product = """<product ID="1"><name>{}</name><price currency="EUR">5.50</price><images><image>i</image></images>
        <properties><property name="EAN"><value>4012345678901</value></property></properties></product>"""
    small, large = read(f"<products>{product.format('Small')}{product.format('Large')}</products>")
    assert (small.id, small.currency, small.gtin, small.image) == ("1", "EUR", "4012345678901", "i")
    assert large.title == "Large" and large.id.startswith("1~")


def test_yandex_category_tree_and_composed_title(read):
    feed = """<?xml version="1.0" encoding="windows-1251"?><yml_catalog><shop><name>S</name><categories>
        <category id="1">Дом</category><category id="2" parentId="1">Кухня</category></categories><offers>
        <offer id="7"><price>5</price><categoryId>2</categoryId><typePrefix>Чайник</typePrefix><vendor>Acme</vendor>
        <model>K1</model><param name="Объём" unit="л">2</param></offer></offers></shop></yml_catalog>"""
    [offer] = read(feed.encode("cp1251"))
    assert (offer.title, offer.category, offer.brand) == ("Чайник Acme K1", "Дом > Кухня", "Acme")
    assert ("Объём", "2 л") in offer.attributes


def test_shopify_variants_take_their_products_title(read):
    offers = read(
        "Handle,Title,Vendor,Option1 Name,Option1 Value,Variant SKU,Variant Price,Image Src\n"
        "tee,Tee,Acme,Size,S,T-S,10,a\ntee,,,,M,,11,\ntee,,,,,,,b\n"
    )
    assert [(o.id, o.title, o.brand, o.price, dict(o.attributes)["Size"]) for o in offers] == [
        ("T-S", "Tee", "Acme", "10", "S"),
        ("tee/M", "Tee", "Acme", "11", "M"),
    ]


def test_shopify_json_has_an_offer_for_each_variant(read):
    variants = [{"id": n, "title": size, "option1": size, "price": "5"} for n, size in enumerate("SM", 2)]
    product = {"id": 1, "title": "Tee", "handle": "tee", "variants": variants, "options": [{"name": "Size"}]}
    offers = read(json.dumps({"products": [product]}))
    assert [(o.id, o.title, dict(o.attributes)["Size"]) for o in offers] == [("2", "Tee", "S"), ("3", "Tee", "M")]


def test_woocommerce_variations_take_their_parents_category(read):
    _, small = read(
        "ID,Type,SKU,Name,Sale price,Regular price,Categories,Parent,Attribute 1 name,Attribute 1 value(s)\n"
        '1,variable,tee,Tee,,,Shirts,,Size,"S, M"\n2,variation,,Tee - S,8,10,,tee,Size,S\n'
    )
    assert (small.price, small.category, dict(small.attributes)["Size"]) == ("10", "Shirts", "S")


def test_a_mapping_goes_before_the_usual_names_for_its_merchant_only(read):
    columns = {"a": {"Ware": "title", "name": "attribute", "cost": "ignore"}}
    mapped, other = read("merchant,id,Ware,name,cost\na,1,Pan,N,3\nb,1,Pan,N,3\n", columns=columns)
    assert mapped == Offer("a", "1", "Pan", attributes=(("name", "N"),))
    assert other == Offer("b", "1", "N", attributes=(("Ware", "Pan"), ("cost", "3")))
    assert read("<l><w><Ware>Pan</Ware></w></l>", merchant="a", columns=columns)[0].title == "Pan"


def test_a_zip_of_several_feeds_is_read_whole(read):
    assert [offer.title for offer in read(zipped({"a.csv": "title\nA\n", "b.json": '[{"name": "B"}]'}))] == ["A", "B"]


def test_a_catalog_may_be_xml(tmp_path):
    (tmp_path / "c").write_text('<c><p id="1"><category>A</category><param name="Watts">5</param></p></c>')
    assert read_catalog(tmp_path / "c") == [CatalogProduct("1", "A", "", {"Watts": "5"})]
