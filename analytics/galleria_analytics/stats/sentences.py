"""How long people stay in a place, and who skips it, in words."""

from collections.abc import Sequence

from galleria_analytics.stats import words
from galleria_floorplans.language import tr


def half_stay(quartiles: Sequence[float] | None) -> str:
    if quartiles is None:
        return tr("no tracked visit stayed there")
    return tr("half stay {span}", span=words.span_between(quartiles[0], quartiles[-1]))


def room_sentence(quartiles: Sequence[float] | None, attraction: float) -> str:
    stay, skipping = half_stay(quartiles), 1 - attraction
    if skipping == 1:
        return stay
    if skipping == 0:
        return tr("{stay}; nobody skips it", stay=stay)
    if skipping < 0.01:
        return tr("{stay}; hardly anyone skips it", stay=stay)
    if words.one_in(skipping):
        return tr("{stay}; {one_in_some} skips it", stay=stay, one_in_some=words.fraction(skipping))
    return tr("{stay}; {share:.0%} skip it", stay=stay, share=skipping)


def museum_sentence(quartiles: Sequence[float] | None, cut_short_share: float) -> str:
    stay = half_stay(quartiles)
    if not cut_short_share:
        return stay
    return tr("{stay}; the slot's end cuts {share} short", stay=stay, share=words.fraction(cut_short_share))
