"""Choosing among the places that an address may mean, and saying how sure that is."""

from __future__ import annotations

import math

from ..._model.address_match import FAR_METRES, match_text
from .candidates import Candidate
from .names import Likeness
from .numbers import digits_of
from .parsing import Parsed
from .spots import Fit
from .towns import Area, Towns

# The candidate with the fewest demerits wins. Another with nearly as few, in another place, makes it doubtful.
_FOR_THE_NAME = {
    Likeness.SAME: 0,
    Likeness.LACKS_DIRECTION: 0.5,
    Likeness.SHORTER_OR_LONGER: 2,
    Likeness.ADDS_DIRECTION: 2,
    Likeness.USUAL_KIND: 4,
    Likeness.SLIP: 4,
    Likeness.OTHER_DIRECTION: 8,
    Likeness.OTHER_STREET: 8,
}
_AS_TYPED = (Likeness.SAME, Likeness.LACKS_DIRECTION)
_FOR_THE_NUMBER = {Fit.MAPPED: 0, Fit.EXPECTED: 0.5, Fit.UNKNOWN: 1.5, Fit.BEYOND: 6}
_FOR_A_FORMER_NAME = 4
_FOR_ANOTHER_AREA = {"town": 5, "postcode": 3}
"""A town's name counts for more than a postcode, which people often get wrong."""
_BORDER_METRES = {"town": 2000, "postcode": 600}
"""Borders are only estimated, so the demerits grow over this distance."""
_NEARLY_AS_FEW = 2
_NEXT_TOWN_METRES = 1000
"""A street of the same name that is nearer than this to a mapped house is taken for the house's own."""
_TELLING_NUMBER = 100
"""Nearly every street has the numbers below this, so they do not bear out its name."""


class Choice:
    """Among the candidates for one address."""

    def __init__(self, towns: Towns, parsed: Parsed, centre: complex | None) -> None:
        self._towns, self._parsed, self._centre = towns, parsed, centre
        self._areas = {"town": parsed.areas.towns, "postcode": parsed.areas.postcodes}

    def ranked(self, candidates: list[Candidate]) -> list[tuple[float, Candidate]]:
        """With their demerits, the best first."""

        def order(pair: tuple[float, Candidate]) -> tuple[float, float]:
            spot = pair[1].spot
            return round(pair[0], 1), spot.metres if self._centre is None else abs(spot.point - self._centre)

        return sorted(((self._demerits(each), each) for each in candidates if self._is_credible(each)), key=order)

    def _is_credible(self, candidate: Candidate) -> bool:
        """West Pratt Street is not East Pratt Street, nor Mill Mews Mill Road, unless more than the name says so."""
        if candidate.spot.fit == Fit.BEYOND and _FOR_THE_NAME[candidate.likeness] > _NEARLY_AS_FEW:
            return False
        if candidate.likeness == Likeness.OTHER_DIRECTION:
            return self._is_in_the_postcode(candidate)
        return candidate.likeness != Likeness.OTHER_STREET or candidate.spot.fit == Fit.MAPPED

    def _demerits(self, candidate: Candidate) -> float:
        shares = {role: self._share_outside(candidate, role) for role in _FOR_ANOTHER_AREA}
        if self._is_borne_out(candidate):
            shares["town"] /= 2
        for_areas = sum(_FOR_ANOTHER_AREA[role] * share for role, share in shares.items())
        for_the_name = _FOR_THE_NAME[candidate.likeness] + _FOR_A_FORMER_NAME * candidate.is_former_name
        for_the_number = _FOR_THE_NUMBER[candidate.spot.fit] + _NEARLY_AS_FEW * candidate.is_off_its_street
        return for_the_name + for_the_number + for_areas

    def _share_outside(self, candidate: Candidate, role: str) -> float:
        """From 0, within the town or postcode that is given, to 1, well outside it."""
        return min((self._outside(candidate, area, role) for area in self._areas[role]), default=0)

    def _outside(self, candidate: Candidate, area: Area, role: str) -> float:
        house = candidate.spot.house
        stated = house and {"town": house.town, "postcode": house.postcode}.get(area.role)
        if stated and self._towns.key(stated) == area.key:
            return 0
        share = min(self._towns.metres_outside(area, candidate.spot.point) / _BORDER_METRES[role], 1)
        return max(share, 0.5) if stated else share

    def verdict(self, ranked: list[tuple[float, Candidate]]) -> tuple[str, str]:
        """The best one's `address_match`, and a remark on it."""
        best = ranked[0][1]
        doubts = {"town": self._doubt_about_the_place(ranked), "spelling": self._doubt_about_the_name(best)}
        remarks = [best.spot.remark, *doubts.values()]
        metres = _rounded_up(best.spot.metres)
        if metres > FAR_METRES:
            remarks.insert(1, f"it may be {metres} m off")
        match = next((word for word, doubt in doubts.items() if doubt), None) or match_text(best.spot.how, metres)
        return match, "; ".join(filter(None, remarks))

    def _doubt_about_the_place(self, ranked: list[tuple[float, Candidate]]) -> str:
        fewest, best = ranked[0]
        given = "town" if self._areas["town"] else "postcode"
        if self._share_outside(best, given) >= 0.5 and not self._is_borne_out(best):
            return "it does not seem to be in the town or postcode given"
        rivals = [other for demerits, other in ranked[1:] if self._is_rival(other, best, demerits - fewest)]
        if towns := sorted({other.town for other in rivals} - {best.town, ""}):
            thing = "place" if best.spot.how == "place" else "street"
            return f"there is such a {thing} in {' and '.join(towns[:3])} too"
        if labels := sorted({other.label for other in rivals} - {best.label}):
            return f"it may be {' or '.join(labels[:3])} instead"
        if rivals:
            return "it fits several places on the map"
        if best.is_off_its_street:
            return "the map has this house far from its street"
        if self._parsed.areas.has_unknown_town and not self._parsed.areas.known:
            return "the map does not know the town given"
        if self._is_in_another_postcode(best) and not (best.likeness == Likeness.SAME and _is_telling(best)):
            return "it does not seem to be in the postcode given"
        if self._parsed.unknown_street and best.spot.how == "place":
            return "the map has this place, but not the street given"
        return ""

    def _is_in_another_postcode(self, candidate: Candidate) -> bool:
        if self._areas["postcode"]:
            return self._share_outside(candidate, "postcode") == 1
        is_stated = self._parsed.areas.has_unknown_postcode
        return is_stated and (self._towns.has_postcodes_at(candidate.spot.point) or not self._areas["town"])

    def _is_rival(self, other: Candidate, best: Candidate, further_demerits: float) -> bool:
        if not _is_elsewhere(other, best) or self._is_ruled_out(other, best):
            return False
        # A street may be in several pieces, of which only the number can tell the right one.
        is_another_piece = other.label == best.label and other.town == best.town
        is_a_guess = is_another_piece and (best.spot.fit, other.spot.fit) == (Fit.UNKNOWN, Fit.BEYOND)
        is_the_one_named = other.likeness == Likeness.SAME and best.likeness not in _AS_TYPED
        return is_a_guess or is_the_one_named or further_demerits < _NEARLY_AS_FEW

    def _is_ruled_out(self, other: Candidate, best: Candidate) -> bool:
        """Whatever its demerits. A house that is on the map is ruled out only by its direction."""
        if other.likeness == Likeness.OTHER_DIRECTION:
            return best.likeness != Likeness.OTHER_DIRECTION
        if other.spot.house:
            return False
        is_further_out = any(
            self._share_outside(other, role) and not self._share_outside(best, role) for role in self._areas
        )
        if is_further_out and (best.spot.house or other.label == best.label):
            return True
        if best.spot.house and other.likeness != Likeness.SAME:
            return best.likeness == Likeness.SAME
        if best.spot.house and abs(other.spot.point - best.spot.point) < _NEXT_TOWN_METRES:
            return True
        is_in_that_town = other.town == best.town or bool(self._areas["town"])
        return other.label == best.label and is_in_that_town and other.spot.fit == Fit.UNKNOWN and _is_telling(best)

    def _is_borne_out(self, candidate: Candidate) -> bool:
        """The post often gives a house another town than the map does. Its postcode then settles the matter."""
        return bool(self._areas["town"]) and candidate.spot.fit != Fit.UNKNOWN and self._is_in_the_postcode(candidate)

    def _is_in_the_postcode(self, candidate: Candidate) -> bool:
        return bool(self._areas["postcode"]) and not self._share_outside(candidate, "postcode")

    def _doubt_about_the_name(self, best: Candidate) -> str:
        is_telling = _is_telling(best)
        is_sure = best.likeness in (*_AS_TYPED, Likeness.SHORTER_OR_LONGER)
        if best.is_former_name and not is_telling:
            return "the street goes by another name on the map"
        if is_sure or (best.likeness in (Likeness.ADDS_DIRECTION, Likeness.USUAL_KIND) and is_telling):
            return ""
        return "the name on the map is not quite the one given"


def _is_telling(candidate: Candidate) -> bool:
    """Whether its number, or the street that it meets, bears out that it is on this street."""
    if candidate.spot.how == "corner":
        return candidate.spot.fit == Fit.MAPPED
    return (digits_of(candidate.number) or 0) >= _TELLING_NUMBER and candidate.spot.fit in (Fit.MAPPED, Fit.EXPECTED)


def _is_elsewhere(other: Candidate, best: Candidate) -> bool:
    """A hospital's node and its outline are one place, and so are a street and its continuation under another name."""
    one, another = best.spot, other.spot
    is_continuation = another.how == "grid" and another.fit == Fit.EXPECTED and another.metres > one.metres
    extent = max(one.metres, another.metres) if another.how == "place" or is_continuation else 0
    return abs(another.point - one.point) > FAR_METRES + extent


def _rounded_up(metres: float) -> int:
    step = 10 if metres <= 200 else 50 if metres <= 1000 else 500
    return step * math.ceil(metres / step)
