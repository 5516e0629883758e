"""The XML standards whose records are trees: BMEcat 1.2 and 2005, ONIX 2 and 3 with reference tags, and Icecat."""

from collections.abc import Callable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from prodsynth.feeds.row import Cell, Detail
from prodsynth.text.units import UNIT_CODES

_ONIX_FORMS = {"BB": "Hardback", "BC": "Paperback", "AJ": "Audio download", "DG": "E-book", "ED": "E-book"}
_ONIX_MEASURES = {"01": "Height", "02": "Width", "03": "Thickness", "08": "Weight"}


class Standard(NamedTuple):
    records: tuple[str, ...]  # the names that a record may have
    cells_of: Callable[[Element], list[Cell]]


def _text(element: Element, *names: str) -> str:
    """That of the first descendant with one of the names, the names in order."""
    return next((text for name in names for found in element.iter(name) if (text := (found.text or "").strip())), "")


def _bmecat(record: Element) -> list[Cell]:
    cells: list[Cell] = [
        ("id", _text(record, "SUPPLIER_PID", "SUPPLIER_AID")),
        ("title", _text(record, "DESCRIPTION_SHORT")),
        ("description", _text(record, "DESCRIPTION_LONG")),
        ("gtin", _text(record, "INTERNATIONAL_PID", "EAN")),
        ("brand", _text(record, "MANUFACTURER_NAME")),
        ("mpn", _text(record, "MANUFACTURER_PID", "MANUFACTURER_AID")),
        ("category", _text(record, "REFERENCE_FEATURE_GROUP_NAME", "REFERENCE_FEATURE_GROUP_ID")),
        # The point is a decimal point, even before three digits.
        ("price", float(price) if (price := _text(record, "PRICE_AMOUNT")).replace(".", "", 1).isdecimal() else price),
        ("currency", _text(record, "PRICE_CURRENCY")),
    ]
    for feature in record.iter("FEATURE"):
        unit = _text(feature, "FUNIT")
        values = (
            f"{one.text.strip()} {UNIT_CODES.get(unit, unit)}".strip() for one in feature.iter("FVALUE") if one.text
        )
        cells.append((_text(feature, "FNAME", "FT_NAME"), Detail(list(values))))
    return cells


def _onix(record: Element) -> list[Cell]:
    # A record also names related products, series and their titles, so only its own children count.
    detail = next(iter(record.findall("DescriptiveDetail")), record)
    numbers = {_text(one, "ProductIDType"): _text(one, "IDValue") for one in record.findall("ProductIdentifier")}
    title = next((one for one in detail if one.tag in ("TitleDetail", "Title")), Element(""))
    form = detail.findtext("ProductForm", "").strip()
    names = (
        _text(one, "PersonName", "CorporateName") or f"{_text(one, 'NamesBeforeKey')} {_text(one, 'KeyNames')}"
        for one in detail.findall("Contributor")
    )
    return [
        ("id", _text(record, "RecordReference")),
        ("title", _text(title, "TitleText") or f"{_text(title, 'TitlePrefix')} {_text(title, 'TitleWithoutPrefix')}"),
        ("gtin", numbers.get("15") or numbers.get("03") or numbers.get("02")),
        ("category", "Books"),
        ("price", _text(record, "PriceAmount")),
        ("currency", _text(record, "CurrencyCode")),
        ("Subtitle", _text(title, "Subtitle")),
        ("Contributor", list(names)),
        ("Product form", _ONIX_FORMS.get(form, form)),
        ("Number of pages", _text(detail, "NumberOfPages", "ExtentValue")),
        ("Language", _text(detail, "LanguageCode")),
        ("Publisher name", _text(record, "PublisherName")),
        (
            "Publishing date",
            record.findtext("PublishingDetail/PublishingDate/Date") or _text(record, "PublicationDate"),
        ),
        *(
            (_ONIX_MEASURES[kind], f"{_text(one, 'Measurement')} {_text(one, 'MeasureUnitCode')}")
            for one in detail.findall("Measure")
            if (kind := _text(one, "MeasureType", "MeasureTypeCode")) in _ONIX_MEASURES
        ),
    ]


def _icecat(record: Element) -> list[Cell]:
    def of(element: Element, path: str, name: str) -> str:
        return "" if (found := element.find(path)) is None else found.get(name, "")

    return [
        ("id", record.get("ID")),
        ("title", record.get("Title") or record.get("Name")),
        ("mpn", record.get("Prod_id")),
        ("image", record.get("HighPic")),
        ("category", of(record, "Category/Name", "Value")),
        ("brand", of(record, "Supplier", "Name")),
        ("gtin", of(record, "EANCode", "EAN")),
        *(
            (of(one, "Feature/Name", "Value"), Detail(one.get("Presentation_Value") or one.get("Value")))
            for one in record.findall("ProductFeature")
        ),
    ]


STANDARDS = {  # by the root's name
    "bmecat": Standard(("PRODUCT", "ARTICLE"), _bmecat),
    "onixmessage": Standard(("Product",), _onix),
    "icecat-interface": Standard(("Product",), _icecat),
}
