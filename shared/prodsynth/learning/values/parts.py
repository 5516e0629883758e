"""Give each part of a compound value a column of its own."""

import re
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from prodsynth.learning.schema import columns_of
from prodsynth.learning.values.forms import learn_form
from prodsynth.learning.values.number_forms import without_thousands
from prodsynth.records import CatalogProduct
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.parts import PART, part_names
from prodsynth.text.axes import axes_in_name, axes_of_labels
from prodsynth.text.quantities import quantities


def with_parts(product: CatalogProduct, forms: Mapping[str, Form]) -> CatalogProduct:
    parts: dict[str, str] = {}
    for attribute, value in product.attributes.items():
        form = forms[attribute]
        found = quantities(without_thousands(value, form.thousands_mark)) if form.joint in ("x", "/") else ()
        if found and len(found) == len(form.bounds):
            written = (f"{round(one.number, 2):.12g} {one.unit.symbol}".strip() for one in found)
            parts.update(zip(part_names(attribute, form), written, strict=True))
    return replace(product, attributes=product.attributes | parts) if parts else product


def part_forms(products: Sequence[CatalogProduct], forms: Mapping[str, Form]) -> dict[str, Form]:
    """Of products `with_parts`."""
    found = {}
    for name, column in columns_of(products).items():
        attribute, is_part, place = name.partition(PART)
        if is_part:
            labels = re.findall(r"\((\w)\)", forms[attribute].shapes[0].example.lower())
            axes = axes_of_labels(labels) or axes_in_name(attribute)
            axis = axes[int(place)] if len(axes) == len(forms[attribute].bounds) else ""
            form = learn_form(column)
            found[name] = replace(form, axis=axis, thousands_mark="") if len(form.bounds) == 1 else Form("text")
    return found
