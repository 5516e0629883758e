"""Turn an offer's title and pairs into the values that it votes for."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache, partial

from msgspec.structs import replace

from prodsynth.records import GTIN_CLAIM, SIGNAL, Claim, Correspondence, Offer, Record
from prodsynth.synthesis.values.boilerplate import Boilerplate, clean_title
from prodsynth.synthesis.values.codes import as_in_catalog
from prodsynth.synthesis.values.conversions import AttributeReader, stated_conversions
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.parts import PART, put_together
from prodsynth.synthesis.values.rules import Rule, RuleSet
from prodsynth.synthesis.values.scanning import texts_by_name
from prodsynth.synthesis.values.siblings import Siblings, one_fact_each
from prodsynth.synthesis.values.spans import SpanModel, SpanReader
from prodsynth.text.axes import axes_in_name, names_only_axes
from prodsynth.text.terms import pairs_of, plain

ANY_MERCHANT = ""
TITLE = ""  # the source that no pair's plain name can be
MIN_RELIABILITY = 0.4  # a weaker rule is not even worth a suggestion
UNTESTED = 0.85
_SURE = 0.7  # with such a claim, no span is looked for
_UNTESTED = {"novel": 0.75, "named": 0.7, "first": 0.5, "described": 0.5, "day first": 0.45, "month first": 0.45}

Targets = tuple[tuple[str, float], ...]  # the attributes that a name corresponds to, with their scores


class CategoryValues(Record, frozen=True):
    forms: dict[str, Form] = {}
    rules: dict[str, dict[str, tuple[Rule, ...]]] = {}  # merchant -> plain source name -> rules
    trust: dict[str, dict[str, float]] = {}  # attribute -> conversion -> reliability of a mapped name with no rule
    spans: SpanModel | None = None
    siblings: dict[str, Siblings] = {}  # by attribute


class ValueModel(Record, frozen=True):
    categories: dict[str, CategoryValues]
    boilerplate: dict[str, Boilerplate] = {}  # by merchant
    labels: tuple[Correspondence, ...] = ()  # from overrides


def is_usable(form: Form, rule: Rule) -> bool:
    """Free text seldom repeats the catalog's words, so disagreement says too little to drop it."""
    return form.kind in ("list", "text", "code") or rule.reliability >= MIN_RELIABILITY


def untested(conversion: str) -> float:
    """The reliability of a stated value when there is no history at all."""
    return _UNTESTED.get(conversion, UNTESTED)


class ValueReader:
    def __init__(self, model: ValueModel) -> None:
        self._model = model
        self._verdicts: dict[tuple[str, str, str], dict[str, bool]] = defaultdict(dict)
        for label in model.labels:
            source = label.category, label.merchant, plain(label.merchant_attribute)
            self._verdicts[source][label.catalog_attribute] = label.accepted
        self._reader = lru_cache(maxsize=1 << 14)(self._new_reader)
        self._rules = lru_cache(maxsize=1 << 14)(self._rules_for)
        self._spans = lru_cache(maxsize=1 << 10)(self._new_span_reader)
        self._claims = lru_cache(maxsize=1 << 16)(RuleSet.claims)

    def title(self, offer: Offer) -> str:
        return clean_title(offer.title, self._model.boilerplate.get(offer.merchant))

    def __call__(self, offer: Offer, category: str, renamed: Sequence[Claim]) -> tuple[Claim, ...]:
        """One claim for each attribute: the value that the offer's sources support best."""
        if not (learned := self._model.categories.get(category)):
            return ()
        texts = texts_by_name(pairs_of(offer))
        targets: dict[str, dict[str, float]] = defaultdict(dict)
        found: dict[str, list[Claim]] = defaultdict(list)
        for claim in renamed:
            if not claim.conversion:
                targets[claim.source_name][claim.attribute] = claim.weight
            elif not self._is_rejected(category, offer.merchant, claim):  # an identifier, which is read already
                found[claim.attribute].append(claim)
        texts[TITLE] = self.title(offer)
        for name, text in texts.items():
            meant = tuple(targets[name].items()) if name in targets else ()
            if rules := self._rules(category, offer.merchant, name, meant):
                for claim in self._claims(rules, text):
                    found[claim.attribute].append(claim)
        parts = {name: _best(found.pop(name)) for name in list(found) if PART in name}
        further = [*put_together(parts, learned.forms)]
        if (read_spans := self._spans(category)) and not all(_is_sure(found.get(one)) for one in read_spans.attributes):
            further += filter(None, (self._in_form(claim, category) for claim in read_spans(offer, texts[TITLE])))
        for claim in further:
            if not self._is_rejected(category, offer.merchant, claim):
                found[claim.attribute].append(claim)
        best = [_as_code(_best(found[attribute]), learned.forms.get(attribute)) for attribute in sorted(found)]
        return one_fact_each(best, learned.siblings)

    def _in_form(self, span: Claim, category: str) -> Claim | None:
        read = self._reader(category, span.attribute)
        value = read("whole", span.value) or (read.as_written(span.value) if read.form.kind != "number" else None)
        return replace(span, value=value) if value else None

    def _is_rejected(self, category: str, merchant: str, claim: Claim) -> bool:
        return self._verdicts.get((category, merchant, plain(claim.source_name)), {}).get(claim.attribute) is False

    def _new_span_reader(self, category: str) -> SpanReader | None:
        spans = self._model.categories[category].spans
        return SpanReader(spans) if spans else None

    def _new_reader(self, category: str, attribute: str) -> AttributeReader:
        return AttributeReader(attribute, self._model.categories[category].forms[attribute])

    def _rules_for(self, category: str, merchant: str, name: str, targets: Targets) -> RuleSet | None:
        """The merchant's own record counts before all merchants', and that before the bare correspondence."""
        learned = self._model.categories[category]
        rules: dict[tuple[str, str], Rule] = {}
        for attribute in self._same_axis(category, name):
            conversion = f"@{self._reader(category, attribute).axis}" if len(axes_in_name(name)) != 1 else "whole"
            rules[attribute, conversion] = Rule(attribute, conversion, UNTESTED)
        for attribute, score in targets:
            for conversion in stated_conversions(learned.forms[attribute]):
                trust = learned.trust.get(attribute, {}).get(conversion, untested(conversion))
                rules[attribute, conversion] = Rule(attribute, conversion, round(trust * (0.9 + 0.1 * score), 3))
        for owner in (ANY_MERCHANT, merchant):
            for rule in learned.rules.get(owner, {}).get(plain(name), ()):
                rules[rule.attribute, rule.conversion] = rule
        # A rejection also ends the readings that were learned without any correspondence.
        for attribute, accepted in self._verdicts.get((category, merchant, plain(name)), {}).items():
            if not accepted:
                rules = {key: rule for key, rule in rules.items() if rule.attribute.partition(PART)[0] != attribute}
            for conversion in stated_conversions(learned.forms[attribute]) if accepted else ():
                least = Rule(attribute, conversion, untested(conversion))
                rules[attribute, conversion] = max(
                    rules.get((attribute, conversion), least),
                    least,
                    key=lambda rule: (not rule.likely, rule.reliability),
                )
        usable = (rule for rule in rules.values() if is_usable(learned.forms[rule.attribute], rule))
        ranked = sorted(usable, key=lambda rule: (rule.likely, -rule.reliability, rule.attribute, rule.conversion))
        return RuleSet(name, ranked, partial(self._reader, category)) if ranked else None

    def _same_axis(self, category: str, name: str) -> list[str]:
        """The product's own measures that a name such as "H x W x D" or "Width" gives, with or without history."""
        if not (plain(name) and names_only_axes(name)):
            return []
        forms = self._model.categories[category].forms
        measures = (one for one, form in forms.items() if len(form.bounds) == 1 and names_only_axes(one))
        axes = axes_in_name(name) or "whdl"
        return [one for one in measures if (axis := self._reader(category, one).axis) and axis in axes]


def _as_code(claim: Claim, form: Form | None) -> Claim:
    return replace(claim, value=as_in_catalog(claim.value, form)) if form and (form.capitals or form.marks) else claim


def _is_sure(claims: Sequence[Claim] | None) -> bool:
    return any(claim.weight >= _SURE for claim in claims or ())


def _best(claims: Sequence[Claim]) -> Claim:
    """A checked identifier comes before any other reading, and what is only likely comes last."""
    if len(claims) == 1:
        return claims[0]
    claims = (
        [claim for claim in claims if claim.conversion == GTIN_CLAIM]
        or [claim for claim in claims if claim.conversion != SIGNAL]
        or claims
    )
    odds: dict[str, float] = defaultdict(float)
    ranked = sorted(claims, key=lambda claim: (-claim.weight, claim.source_name, claim.value))
    for claim in ranked:
        odds[claim.value] += claim.weight / (1.01 - claim.weight)
    return max(ranked, key=lambda claim: odds[claim.value])
