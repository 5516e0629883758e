import msgspec
import pytest

from prodsynth.learning.examples import Example, Group
from prodsynth.learning.values.forms import learn_form
from prodsynth.learning.values.value_model import learn_values
from prodsynth.records import CatalogProduct, Correspondence, Offer
from prodsynth.synthesis.values.claims import ValueModel, ValueReader
from prodsynth.synthesis.values.conversions import AttributeReader
from prodsynth.text.quantities import same_value


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [("54,6 cm", '21.5"', True), ("170Â°", "170 °", True), ("Si", "Y", True), ("5 kg", "5 cm", False)],
)
def test_tolerant_equality(one, other, same):
    assert same_value(one, other) is same


@pytest.mark.parametrize(
    ("column", "conversion", "text", "value"),
    [
        (["500 mW", "300 mW"], "whole", "0,4 W", "400 mW"),
        (['61 cm (24")', '68.6 cm (27")'], "whole", "23 inch", '58.4 cm (23")'),
        (["2 kg", "3 kg"], "whole", "900 kg", None),
        (["Yes", "No"], "yes", "Si", "Yes"),
        (["Yes", "No"], "yes", "N/A", None),
    ],
)
def test_a_value_is_written_like_the_catalogs(column, conversion, text, value):
    assert AttributeReader("Any", learn_form(column))(conversion, text) == value


def kettle(number):
    pairs = ("Misure", f"{10 + number} x {70 - number} cm"), ("Colore", ("Nero", "Rosso")[number % 2])
    return Offer("shop", str(number), f"Kettle K{number} {1000 + 70 * number}W | Best Shop", attributes=pairs)


def test_parts_translations_titles_and_boilerplate_are_learned():
    def attributes(n):
        return {"Depth": f"{700 - 10 * n} mm", "Finish": ("Black", "Red")[n % 2], "Power": f"{1000 + 70 * n} W"}

    catalog = [CatalogProduct(str(n), "Kettles", "Kettle", attributes(n) | {"Lid": "Yes"}) for n in range(20)]
    group = Group("shop", "Kettles", tuple(Example(kettle(n), str(n)) for n in range(20)))
    model = learn_values(catalog, [group], [Correspondence("shop", "Kettles", "Colore", "Finish", 0.9, True)])
    assert msgspec.json.decode(msgspec.json.encode(model), type=ValueModel) == model
    read = ValueReader(model)
    assert {claim.attribute: claim.value for claim in read(kettle(22), "Kettles", [])} == attributes(22)
    assert read.title(kettle(22)) == "Kettle K22 2540W"


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        (["6.5 mm", "10 mm", "16 mm"], "1/2 in", "12.7 mm"),
        (["18.5 cm", "31 cm"], '9-7/8"', "25.1 cm"),
        (["1 in", "2.25 in"], "1½ in", "1.5 in"),
        (["45 min", "120 min"], "1 h 30 min", "90 min"),
        (["120 cm", "180 cm"], "5' 3\"", "160.02 cm"),
        (["950 W", "2100 W"], "1 500 W", "1500 W"),
        (["950 W", "2100 W"], "1.200 W", "1200 W"),
        (["1 GB", "4 GB"], "2048 MB", "2 GB"),
        (["30 Nm", "120 Nm"], "50 ft-lb", "67.8 Nm"),
        (["13,5 %", "12 %"], "14.5%", "14,5 %"),
        (["2021-03-14", "2022-11-25"], "7 March 2023", "2023-03-07"),
        (["A", "A+", "A", "A+", "A+++", "A+++"], "a+", "A+"),
        (["A", "A", "B", "B"], "A++", None),
    ],
)
def test_values_are_read_as_people_write_them(column, text, value):
    assert AttributeReader("Any", learn_form(column))("whole", text) == value


def test_words_that_deny_do_not_affirm():
    material = AttributeReader("Material", learn_form(["Leather", "Canvas"] * 2))
    assert material("named", "Faux leather") is None
    assert material("novel", "Faux leather") == "Faux leather"
    sugar = AttributeReader("Contains Sugar", learn_form(["Yes", "No"]))
    assert (sugar("no", "sugar-free"), sugar("described", "sugar-free")) == ("No", None)


@pytest.mark.parametrize(("name", "width"), [("H x W x D", "60 cm"), ("W x H x D", "85 cm")])
def test_a_compound_value_is_read_in_the_order_of_its_name(name, width):
    catalog = [CatalogProduct(str(n), "Fridges", "Fridge", {"Width": f"{55 + 8 * n} cm"}) for n in range(5)]
    read = ValueReader(learn_values(catalog, [], []))
    offer = Offer("shop", "1", "Fridge", attributes=((name, "85 x 60 x 58 cm"),))
    assert [claim.value for claim in read(offer, "Fridges", [])] == [width]
