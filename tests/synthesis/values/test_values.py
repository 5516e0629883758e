import msgspec
import pytest

from prodsynth.learning.examples import Example, Group
from prodsynth.learning.values.forms import learn_form
from prodsynth.learning.values.rules import learn_values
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
