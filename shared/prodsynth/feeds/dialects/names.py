"""The usual column names of an offer's fields, best first. Case, accents and punctuation don't matter."""


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


OFFER_NAMES = {
    "merchant": _names("merchant, merchant name, advertiser name, program name, forhandler"),
    "id": _names("""
        id, offer id, item id, pid, merchant product id, product id, retailer id, content id, unique id, sku,
        variant sku, product sku, seller sku, item number, item no, article number, article id, product code,
        aw product id, article no, internal reference, artikelnummer im shop, artikelnummer, artikelnr, art nr,
        artikel id, produkt id, produktnummer, identifiant, identifiant unique, id produit, référence,
        référence interne, ugs, n° artículo en tienda, id producto, referencia, código, codice, codice prodotto,
        codice articolo, id prodotto, riferimento, productnummer, varenummer, varenr, tuotenumero, id produktu,
        kod produktu, kód, cikkszám, cod produs, артикул, код товара, идентификатор, uid, guid, code"""),
    "title": _names("""
        title, product name, product title, item title, item name, offer name, name, article name, titel,
        produktname, artikelname, produkttitel, artikelbezeichnung, produktbezeichnung, bezeichnung, titre,
        nom du produit, nom produit, nom, désignation, libellé, título, nombre del producto, nombre producto,
        nombre, titolo, nome del prodotto, nome prodotto, nome do produto, nome, productnaam, artikelnaam, naam,
        produktnavn, varenavn, navn, produktnamn, benämning, namn, tuotenimi, tuotteen nimi, nimi, nazwa produktu,
        nazwa towaru, nazwa, tytuł, název produktu, název, názov produktu, názov, naziv, terméknév, megnevezés, név,
        nume produs, denumire, nume, ürün adı, τίτλος, όνομα, название товара, наименование товара, название,
        наименование, имя, назва товару, назва, заголовок, product"""),
    "url": _names("""
        url, link, product url, merchant deep link, mlink, product link, product page url, offer url, item url,
        page url, landing page, landing page url, permalink, deep link, produkt url, produktlink, artikel url, lien,
        url produit, url du produit, lien produit, url del producto, enlace, url prodotto, url del prodotto,
        url do produto, vareurl, länk, linkki, adres url, odkaz, ссылка, ссылка на товар, посилання, external url,
        aw deep link, aw track, tracking url, buy url, affiliate url"""),
    "price": _names("""
        regular price, price, variant price, price vat, price with vat, price incl vat, price inc vat, gross price,
        search price, product price, item price, sales price, standard price, your price, price tax included,
        price tax excluded, regulärer preis, preis, preis brutto, bruttopreis, verkaufspreis, tarif régulier, prix,
        prix ttc, precio normal, precio, pvp, prezzo di listino, prezzo, preço normal, preço, reguliere prijs,
        prijs, ordinarie pris, normalpris, pris, nypris, normaali hinta, hinta, cena regularna, běžná cena, cena,
        cena brutto, cena s dph, cijena, ár, bruttó ár, preț, fiyat, τιμή, базовая цена, цена, розничная цена, ціна,
        current price, selling price, retail price, store price, unit price, display price, list price, sale price,
        prices, prix de vente, verkoopprijs"""),
    "currency": _names("""
        currency, currency id, currency code, price currency, währung, devise, moneda, valuta, moeda, waluta, měna,
        valuutta, pénznem, валюта"""),
    "category": _names("""
        category, product type, merchant category, mcat, merchant product category path, category path,
        category text, category name, categories, product category, cat, kategorie, kategorien, produktkategorie,
        produktgruppe im shop, produktgruppe, warengruppe, catégorie, catégories, categoría, categorías,
        categoría del producto en la tienda, categorieën, kategori, kategorinavn, kategorier, kategoria, tuoteryhmä,
        κατηγορία, категория, категории, категорія, раздел, google product category, fb product category"""),
    "brand": _names("""
        brand, brand name, brands, manufacturer, manufacturer name, vendor, producer, marke, marken, hersteller,
        herstellername, marque, marques, fabricant, marca, marcas, fabricante, produttore, merk, fabrikant, mærke,
        merke, varumärke, tillverkare, valmistaja, marka, producent, značka, výrobce, výrobca, gyártó, producător,
        бренд, бренды, производитель, виробник"""),
    "gtin": _names("""
        gtin, ean, upc, gtin13, gtin14, gtin12, gtin8, ean13, eans, gtins, product gtin, ean code, upc code,
        barcode, variant barcode, variant barcodes, barcodes, gtin upc ean or isbn, global unique id, ean nummer,
        strichcode, code ean, code barre, code barres, código de barras, código barras, código ean, codice ean,
        codice a barre, streepjescode, stregkode, streckkod, kod ean, kod kreskowy, čárový kód, vonalkód, штрихкод,
        isbn"""),
    "mpn": _names("""
        mpn, manufacturer part number, mfr part number, part number, manufacturer sku, manufacturer code,
        vendor code, productno, google shopping mpn, google shopping manufacturer part number mpn, han, hans,
        herstellernummer, herstellerartikelnummer, hersteller nr, référence fabricant, número del fabricante,
        referencia del fabricante, codice produttore, fabrikantcode, kod producenta, kód výrobce,
        артикул производителя, код производителя"""),
    "image": _names("""
        image, image link, variant image, variant image url, merchant image url, mimage, image url, image src,
        product image url, imgurl, picture, picture url, main image, images, image urls, imgs, img, photo, image 1,
        aw image url, bild, bild url, bild url 1, bilder, url image, imagen, imágenes, urlimagen 1, immagine,
        immagini, imagem, afbeelding, afbeeldingen, billedurl, zdjęcie, obrazki, obrázek, изображение, изображения,
        фото, thumbnail"""),
}

# What tells apart variants that share a page and a title.
VARIANT_NAMES = _names("""
    color, colour, size, material, pattern, variant, farbe, größe, couleur, taille, talla, colore, taglia, cor,
    tamanho, kleur, maat, farve, størrelse, färg, storlek, kolor, rozmiar, barva, velikost, цвет, размер""")
