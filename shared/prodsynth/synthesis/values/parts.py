"""A compound value, such as "30 x 20 x 10 cm", is read part by part, so its parts can come from anywhere."""

from collections.abc import Iterator, Mapping, Sequence

from prodsynth.records import Claim
from prodsynth.synthesis.values.forms import Form, write_run
from prodsynth.text.quantities import quantities

PART = "\x1d"  # stands between an attribute's name and a part's place
PARTS = "parts"  # the conversion of a value that is put together


def part_names(attribute: str, form: Form) -> list[str]:
    return [f"{attribute}{PART}{place}" for place in range(len(form.bounds))]


def put_together(parts: Mapping[str, Claim], forms: Mapping[str, Form]) -> Iterator[Claim]:
    """A claim for each attribute of which every part was read."""
    for attribute in {name.partition(PART)[0] for name in parts}:
        own: Sequence[Claim] = [parts[name] for name in part_names(attribute, forms[attribute]) if name in parts]
        if value := write_run(forms[attribute], tuple(quantities(claim.value)[0] for claim in own)):
            sources = dict.fromkeys((claim.source_name, claim.source_value) for claim in own)
            name, text = (" + ".join(side) for side in zip(*sources, strict=True))
            yield Claim(attribute, value, name, text, min(claim.weight for claim in own), PARTS)
