"""Looking addresses up in an extract."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import closing
from statistics import median
from typing import NamedTuple

from ..extract import Extract
from .candidates import Candidates
from .choice import Choice
from .index import Index
from .matching import Matcher
from .parsing import Parser
from .towns import Towns


class Found(NamedTuple):
    lat: float
    lon: float
    address: str
    """As the map has it."""
    match: str
    """For `address_match`."""
    remark: str


class Unknown(NamedTuple):
    nearest_names: list[str]


def find_all(
    extract: Extract, addresses: Mapping[str, str], known: Sequence[tuple[float, float]]
) -> dict[str, Found | Unknown]:
    """By id. Of places that fit alike, the one nearest to the other stops wins; those have the `known` lat and lon."""
    with closing(Index(extract)) as index:
        towns = Towns(index)
        matcher = Matcher(index)
        parser, candidates = Parser(matcher, towns), Candidates(index, towns)
        parsed = {address: parser.parsed(address) for address in dict.fromkeys(addresses.values())}
        points = [index.plane.point(*position) for position in known]
        points += filter(None, map(candidates.only_place, parsed.values()))
        centre = complex(median(p.real for p in points), median(p.imag for p in points)) if points else None
        results: dict[str, Found | Unknown] = {}
        for address, own in parsed.items():
            choice = Choice(towns, own, centre)
            if ranked := choice.ranked(candidates.of(own, centre)):
                best = ranked[0][1]
                label = ", ".join(filter(None, (best.label, best.town)))
                results[address] = Found(*index.plane.lat_and_lon(best.spot.point), label, *choice.verdict(ranked))
            else:
                typed = own.unknown_street or next(iter(own.mentions), None)
                results[address] = Unknown(matcher.nearest_names(typed.name.letters) if typed else [])
    return {name: results[address] for name, address in addresses.items()}
