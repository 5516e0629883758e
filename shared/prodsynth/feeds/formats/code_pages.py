"""Which code page an undeclared file is in.

charset-normalizer tells the scripts apart. It needs more text than a short feed has to tell the Latin code pages apart,
so those go by which one spells the accented letters of a single language.
"""

import re

from prodsynth.feeds.row import Unreadable

SAMPLE_BYTES = 1 << 16
SURE = 0.98
CLEAR_LEAD = 0.1

_ICELANDIC = "áðéíóúýþæö"
_WESTERN = ("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúüºª", "àèéìòù", "áâãàçéêíóôõúºª", "åæøéü", "åäöé", _ICELANDIC)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğıİöşüâî",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN[:-1],
    "mac-roman": _WESTERN[:-1],
}
_SCRIPTS = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "big5", "cp949"]
_SIGNS = "°²³®™©€£µ×±½¼¾«»“”„‘•·\xa0".encode("cp1252")
_PUNCTUATION = "’–—…´\xa0"
_BESIDE_A_LETTER = re.compile(rb"(?<=[A-Za-z])[\x80-\xff]+|[\x80-\xff]+(?=[A-Za-z])")
_CYRILLIC_HEADER = re.compile("цена|ціна|наименование|назва|артикул", re.IGNORECASE)


def guess_code_page(head: bytes) -> str:
    head = head[:SAMPLE_BYTES]
    japanese = (head.rpartition(b"\n")[0] or head).decode("cp932", "replace")
    if re.search("[\u3041-\u30ff]{2}", japanese) and "\ufffd" not in japanese:
        return "cp932"
    runs = re.findall(rb"[\x80-\xff]+", head)
    whole_words = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{4,}(?![A-Za-z\x80-\xff])", head)
    # Latin text has an accent here and there. Other scripts have whole words of bytes beyond ASCII.
    is_foreign = 2 * sum(map(len, whole_words)) > sum(map(len, runs))
    letters = b"".join(
        found[0]
        if head[found.start() - 1 : found.start()].isalpha() and head[found.end() : found.end() + 1].isalpha()
        else found[0].translate(None, _SIGNS)
        for found in _BESIDE_A_LETTER.finditer(head)
    )
    fits = {code_page: _fit(letters, code_page) for code_page in _ALPHABETS if _is_possible(head, code_page)}
    best = max(fits, key=fits.__getitem__)
    if len(letters) > len(whole_words) and fits[best] >= SURE and fits[best] > fits["cp1252"] + CLEAR_LEAD:
        return best
    is_garbled = len(letters) > 2 and 2 * sum(
        not one.isalpha() and one not in _PUNCTUATION for one in letters.decode("cp1252", "replace")
    ) > len(letters)
    return _of_another_script(head) if is_foreign or is_garbled else "cp1252"


def _fit(letters: bytes, code_page: str) -> float:
    """The share of the letters that one language has."""
    text = letters.decode(code_page, "replace")
    marks = _PUNCTUATION if code_page.startswith("cp125") else ""
    # Turkish read as Western gives ð, ý and þ, but not the vowels that Icelandic has beside them.
    alphabets = (own for own in _ALPHABETS[code_page] if own != _ICELANDIC or re.search("[áéíóúæ]", text.lower()))
    counts = (sum(one in own or one.lower() in own or one in marks for one in text) for own in alphabets)
    return max(counts) / len(text) if text else 1.0


def _is_possible(head: bytes, code_page: str) -> bool:
    """Every byte has a meaning, and no accented capital stands amid small letters."""
    text = head.decode(code_page, "replace")
    is_misread = "\ufffd" in text or any(map(str.isupper, re.findall(r"(?<=[a-z])[^\x00-\x7f](?=[a-z])", text)))
    return code_page == "cp1252" or not is_misread


def _of_another_script(head: bytes) -> str:
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    if _CYRILLIC_HEADER.search(head[:4096].decode("cp1251", "replace")):
        return "cp1251"
    whole_lines = head.rpartition(b"\n")[0] or head
    best = from_bytes(whole_lines, cp_isolation=_SCRIPTS).best()
    if best is None or not best.coherence:
        raise Unreadable("the text is not Unicode, and its code page cannot be told; save it as UTF-8")
    return best.encoding
