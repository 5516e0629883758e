import pytest

from prodsynth.text.gtins import gtins_in
from prodsynth.text.packs import pack_size, piece_count
from prodsynth.text.tokens import tokens_of
from prodsynth.text.words import words_of


@pytest.mark.parametrize(
    ("written", "gtin"),
    [
        ("0-306-40615-2", "09780306406157"),
        ("978-0-306-40615-7", "09780306406157"),
        ("080442957x", "09780804429573"),
        ("04252614", "00042100005264"),
        ("01234531", "00012300000451"),
        ("01234543", "00012340000053"),
        ("01234572", "00012345000072"),
        ("96385074", "00000096385074"),
    ],
)
def test_each_printed_form_gives_the_gtin_14(written, gtin):
    assert gtins_in(written) == [gtin]


def test_ten_digits_are_a_gtin_only_for_a_book_and_with_its_check_digit():
    assert gtins_in("0306406152", isbn10=False) == gtins_in("0306406153") == []


@pytest.mark.parametrize(
    ("title", "pack", "pieces"),
    [
        ("Lot of 5 kettles", 5, 5),
        ("Kettle twin pack", 2, 2),
        ("Spoons, set of 6", 1, 6),
        ("6-piece spoon set", 1, 6),
        ("Spoon x6", 1, 6),
        ("Mat 50 x 70", 1, 1),
    ],
)
def test_a_set_is_not_a_pack(title, pack, pieces):
    assert (pack_size(title), piece_count(title)) == (pack, pieces)


@pytest.mark.parametrize(
    ("text", "words"),
    [("ZX90+ hob", "zx90+ hob"), ("CB-2.5M", "cb 2.5m"), ("700m2 lawn", "700m2 lawn"), ("RZ100M2", "rz100 mk2")],
)
def test_a_sign_or_a_point_belongs_to_its_word(text, words):
    assert " ".join(words_of(text).folded) == words


@pytest.mark.parametrize(
    ("text", "tokens"),
    [("Crème 12x330ml", "creme 12 330 ml"), ("Men's ZX90", "mens zx90"), ("1,50kg", "1.5 kg"), ("緑茶葉", "緑茶 茶葉")],
)
def test_tokens(text, tokens):
    assert " ".join(tokens_of(text)) == tokens
