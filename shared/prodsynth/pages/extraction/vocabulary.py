"""Words that shops use around products, in the larger European languages. All are matched against lower case."""

import re

SPECIFICATION_HEADING = re.compile(
    r"\bspecs?\b|[sš]pe[cz][iy]fi|especifica|techni|t[eé]cnic|[ck]h?ara[ck]t[eé]r[ií]st|caratteristiche|merkmale"
    r"|eigenschaften|kenmerken|paramet|attribut|properties|характеристик|(product|produkt|item) ?(details|information)"
)
SPECIFICATION_MARK = re.compile(r"spec(?!ial|t)|attribute|techni|[ck]h?ara[ck]teris|data-?sheet|propert|param")

OTHER_HEADING = re.compile(
    r"^(shipping|delivery|returns?|payment|postage|versand|lieferung|zahlung|livraison|paiement|env[ií]o|entrega"
    r"|spedizion[ei]|verzending|dostawa|доставка)\b(?! (weight|dim|contents))|\breviews\b|bewertungen|\bavis\b|opinion"
    r"|recensioni|отзывы|related (prod|item)|similar|similaires|ähnliche|also (like|bought|viewed)|recently viewed"
    r"|recommended (prod|for you)|bought together|kauften auch|opening (hours|times)|öffnungszeiten|size (guide|chart)"
    r"|contact us|cookie|^(accessories|zubehör|accessoires|accesorios|accessori)$"
)
OTHER_MARK = re.compile(
    r"(?<!p)review|rating(?<!operating)|comment|feedback|related|recommend|similar|up-?sell|cross-?sell|also-?bought"
    r"|recently|compar[ei]|cookie|consent|gdpr|newsletter|breadcrumb|mini-?cart|login|size[-_]?(guide|chart)"
    r"|sponsor|countdown|facet|tooltip|product-?(card|tile)"
)
# Seldom about the product, but a specification may be kept inside.
ASIDE_MARK = re.compile(
    r"shipping|deliver|versand|returns|payment|financ|basket|seller|opening|faq|question"
    r"|carousel|footer|navbar|navigation|menu|modal|popup|top-?bar"
)

SELLING_NAME = re.compile(
    r"\b(price|preis|prix|precio|preço|prezzo|prijs|cena|цена|rrp|msrp|uvp|(sub)?total$|you save|vat|stock|availab\w+"
    r"|verfügbarkeit|disponib\w+|shipping(?! (weight|dim))"
    r"|delivery$|^deliver(y| to)|lead time|^sale|time left|postage|dispatch\w*|returns?|payments?"
    r"|versand\w*|liefer(zeit|termin)|lieferung|livraison|env[ií]o|entrega|spedizione|доставка|seller|sold( by)?|ships"
    r"|^(qty|quantity|menge|quantité|cantidad)$|^(tel|phone|telefon|fax|e-?mail|call us|address|share|tags?|note)$"
    r"|please|reviews?|stars?$|rank|^categor(y|ies)$|(mon|tues|wednes|thurs|fri|satur|sun|week)days?)\b"
)
SELLING_VALUE = re.compile(
    r"[$€£¥₹₽]\s?\d|\d\s?(?:[$€£₹₽]|(?:eur|usd|chf|zł|kč)\b)|\{\{|\$\{|^https?://|^\+\d[\d ]{9}|^1-8\d\d-"
)

NO_VALUE = re.compile(r"n/?a|none|null|undefined|unknown|unbranded|does ?n.?t apply|not applicable|[\W0]*")

# The names of identifiers, without spaces and punctuation.
_IDENTIFIER_NAMES = {
    "brand": r"brand(name)?|marke|marque|marca|merk|marka|značka|märke|kaubamärk|merkki|бренд"
    r"|manufacturer|hersteller|fabricante?|produttore|producent|výrobc[ae]|производитель",
    "gtin": r"(code|código|codice|kód)?(gtin|ean|upc|isbn)(8|12|13|14)?(code|kód|number|nummer|nr)?|barcode",
    "mpn": r"mpn|(manufacturers?|mf[gr])?part(number|no)(mpn)?"
    r"|(manufacturers?|mf[gr])(part|code|number|no|reference|sku)"
    r"|hersteller(artikel|teile)?(nummer|nr)|pn"
    r"|(référence|numérodepièce)(du)?fabricant|codiceproduttore|kodproducenta|kódvýrobc[ae]|produktovéčíslo",
    "model": r"(item|supplier)?model(name)?(number|no)",
    "sku": r"sku|asin|(item|product|article|art|stock|web|catalog(ue)?)(code|number|no|nr|id)"
    r"|(artikel|bestell)(nummer|nr)|r[eé]f([eé]r[eê]nc(e|ia))?(produit|produto)?|артикул|кодтовара"
    r"|(id|code?|código|codice|k[oó]d)(d[eou]l?)?(produ(it|to|cto|ktu)|prodotto|articolo|article)",
}
IDENTIFIER_NAME = re.compile("|".join(f"(?P<{field}>{names})" for field, names in _IDENTIFIER_NAMES.items()))
