"""Part the offers of one part number by their GTINs, where a product has only one."""

from collections import defaultdict
from collections.abc import Container, Sequence

from prodsynth.records import Member
from prodsynth.synthesis.identity.keys import GTIN


def by_gtin(members: Sequence[Member], disputed: Container[str]) -> dict[str, list[Member]]:
    """Empty unless they have several. An offer with none, or a disputed one, goes where its words fit best."""
    stated = [member.traits.get(GTIN, "").split() for member in members]
    same = {gtin: min(own) for own in sorted(stated, reverse=True) if len(own) > 1 for gtin in own}
    variants: dict[str, list[Member]] = defaultdict(list)
    for member, own in zip(members, stated, strict=True):
        variants[same.get(own[0], own[0]) if own and own[0] not in disputed else ""].append(member)
    undecided = variants.pop("", [])
    if len(variants) < 2:
        return {}
    seen = {gtin: (set().union(*map(_words, own)), len(own)) for gtin, own in sorted(variants.items())}
    for member in undecided:
        variants[max(seen, key=lambda gtin: (len(seen[gtin][0] & _words(member)), seen[gtin][1]))].append(member)
    return variants


def _words(member: Member) -> set[str]:
    return {*member.profile.title.split(), *member.profile.values.values()} if member.profile else set()
