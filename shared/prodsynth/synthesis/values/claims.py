"""Turn an offer's title and pairs into the values that it votes for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from prodsynth.records import Claim, Correspondence, Offer, Pair, Record
from prodsynth.synthesis.values.boilerplate import Boilerplate, clean_title
from prodsynth.synthesis.values.conversions import SEVERAL, AttributeReader, stated_conversions
from prodsynth.synthesis.values.forms import Form
from prodsynth.synthesis.values.rules import Rule, RuleSet
from prodsynth.text.terms import pairs_of, plain

ANY_MERCHANT = ""
TITLE = ""  # the source that no pair's plain name can be
MIN_RELIABILITY = 0.6
MIN_NOVEL_RELIABILITY = 0.3
UNTESTED = 0.8  # the reliability of a stated value when there is no history at all
UNTESTED_NOVEL = 0.5

Targets = tuple[tuple[str, float], ...]  # the attributes that a name corresponds to, with their scores


class CategoryValues(Record, frozen=True):
    forms: dict[str, Form] = {}
    rules: dict[str, dict[str, tuple[Rule, ...]]] = {}  # merchant -> plain source name -> rules
    trust: dict[str, dict[str, float]] = {}  # attribute -> conversion -> reliability of a mapped name with no rule


class ValueModel(Record, frozen=True):
    categories: dict[str, CategoryValues]
    boilerplate: dict[str, Boilerplate] = {}  # by merchant
    labels: tuple[Correspondence, ...] = ()  # from overrides


def texts_by_name(pairs: Iterable[Pair]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for name, value in pairs:
        texts[name] = texts[name] + SEVERAL + value if name in texts else value
    return texts


def is_usable(form: Form, conversion: str, reliability: float) -> bool:
    """Free text seldom repeats the catalog's words, so disagreement says too little to drop it."""
    if form.kind in ("list", "text", "code"):
        return True
    return reliability >= (MIN_NOVEL_RELIABILITY if conversion == "novel" else MIN_RELIABILITY)


class ValueReader:
    def __init__(self, model: ValueModel) -> None:
        self._model = model
        self._verdicts: dict[tuple[str, str, str], dict[str, bool]] = defaultdict(dict)
        for label in model.labels:
            source = label.category, label.merchant, plain(label.merchant_attribute)
            self._verdicts[source][label.catalog_attribute] = label.accepted
        self._reader = lru_cache(maxsize=1 << 14)(self._new_reader)
        self._rules = lru_cache(maxsize=1 << 14)(self._rules_for)
        self._claims = lru_cache(maxsize=1 << 16)(RuleSet.claims)

    def title(self, offer: Offer) -> str:
        return clean_title(offer.title, self._model.boilerplate.get(offer.merchant))

    def __call__(self, offer: Offer, category: str, renamed: Sequence[Claim]) -> tuple[Claim, ...]:
        """One claim for each attribute: the value that the offer's sources support best."""
        if category not in self._model.categories:
            return ()
        texts = texts_by_name(pairs_of(offer))
        targets: dict[str, dict[str, float]] = defaultdict(dict)
        found: dict[str, list[Claim]] = defaultdict(list)
        for claim in renamed:
            if claim.value in texts.get(claim.source_name, ""):
                targets[claim.source_name][claim.attribute] = claim.weight
            elif not self._is_rejected(category, offer.merchant, claim):  # read from elsewhere, such as the title
                found[claim.attribute].append(claim)
        texts[TITLE] = self.title(offer)
        for name, text in texts.items():
            meant = tuple(targets[name].items()) if name in targets else ()
            if rules := self._rules(category, offer.merchant, name, meant):
                for claim in self._claims(rules, text):
                    found[claim.attribute].append(claim)
        return tuple(_best(found[attribute]) for attribute in sorted(found))

    def _is_rejected(self, category: str, merchant: str, claim: Claim) -> bool:
        return self._verdicts.get((category, merchant, plain(claim.source_name)), {}).get(claim.attribute) is False

    def _new_reader(self, category: str, attribute: str) -> AttributeReader:
        return AttributeReader(attribute, self._model.categories[category].forms[attribute])

    def _rules_for(self, category: str, merchant: str, name: str, targets: Targets) -> RuleSet | None:
        """The merchant's own record counts before all merchants', and that before the bare correspondence."""
        learned = self._model.categories[category]
        rules: dict[tuple[str, str], Rule] = {}
        for attribute, score in targets:
            for conversion in stated_conversions(learned.forms[attribute]):
                trust = learned.trust.get(attribute, {}).get(
                    conversion, UNTESTED_NOVEL if conversion == "novel" else UNTESTED
                )
                rules[attribute, conversion] = Rule(attribute, conversion, round(trust * (0.9 + 0.1 * score), 3))
        for owner in (ANY_MERCHANT, merchant):
            for rule in learned.rules.get(owner, {}).get(plain(name), ()):
                rules[rule.attribute, rule.conversion] = rule
        # A rejection also ends the readings that were learned without any correspondence.
        for attribute, accepted in self._verdicts.get((category, merchant, plain(name)), {}).items():
            if not accepted:
                rules = {key: rule for key, rule in rules.items() if rule.attribute != attribute}
            for conversion in stated_conversions(learned.forms[attribute]) if accepted else ():
                least = Rule(attribute, conversion, UNTESTED_NOVEL if conversion == "novel" else UNTESTED)
                rules[attribute, conversion] = max(
                    rules.get((attribute, conversion), least), least, key=lambda rule: rule.reliability
                )
        usable = (
            rule
            for rule in rules.values()
            if is_usable(learned.forms[rule.attribute], rule.conversion, rule.reliability)
        )
        ranked = sorted(usable, key=lambda rule: (-rule.reliability, rule.attribute, rule.conversion))
        return RuleSet(name, ranked, partial(self._reader, category)) if ranked else None


def _best(claims: Sequence[Claim]) -> Claim:
    if len(claims) == 1:
        return claims[0]
    odds: dict[str, float] = defaultdict(float)
    ranked = sorted(claims, key=lambda claim: (-claim.weight, claim.source_name, claim.value))
    for claim in ranked:
        odds[claim.value] += claim.weight / (1.01 - claim.weight)
    return max(ranked, key=lambda claim: odds[claim.value])
