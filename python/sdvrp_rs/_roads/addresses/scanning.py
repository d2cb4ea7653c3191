"""Reading from an extract the things that have to do with addresses, with what their relations say about them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..extract import Extract
from .tags import ADDRESS_KEYS, PLACE_KEYS, Tags, names_of, place_metres

_KEYS = (*ADDRESS_KEYS, *PLACE_KEYS, "highway", "place")
_STREET_RELATIONS = ("associatedStreet", "street")
_HOUSE_ROLES = ("house", "address", "addr:houselink", "")
Position = tuple[float, float]
"""Latitude and longitude."""


class Thing(NamedTuple):
    tags: Tags
    positions: list[Position]
    """A node has one. A relation has those of its outline, which the extract may lack."""
    is_way: bool = False
    nodes: list[Tags] | None = None
    """For an interpolation line, the tags at each of its positions."""


class Scan:
    """Osmium filters in C++, so the passes that pick out a few things cost little."""

    def __init__(self, extract: Extract) -> None:
        import osmium

        self._osmium: Any = osmium
        self._file = osmium.io.File(str(extract.path), extract.format)
        self._inherited = defaultdict[tuple[str, int], dict[str, str]](dict)
        """By a member's type and id, the tags that its relation gives it."""
        self._outlines: list[tuple[dict[str, str], list[int]]] = []
        """The tags of relations, each with the ids of its outer ways."""
        self._interpolation_nodes: dict[int, Tags] = {}

    def bounds(self) -> tuple[Position, Position] | None:
        """The south-west and north-east corners, if the extract states them."""
        box = self._read("NODE").header.box()
        return (
            ((box.bottom_left.lat, box.bottom_left.lon), (box.top_right.lat, box.top_right.lon))
            if box.valid()
            else None
        )

    def things(self) -> Iterator[Thing]:
        self._read_relations()
        for way in self._read("WAY").with_filter(self._osmium.filter.KeyFilter("addr:interpolation")):
            self._interpolation_nodes |= {node.ref: {} for node in way.nodes}
        reader = self._osmium.FileProcessor(self._file, self._osmium.osm.NODE | self._osmium.osm.WAY).with_locations()
        reader.with_filter(self._osmium.filter.KeyFilter(*_KEYS))
        # Most buildings and paths have neither a name nor an address, and are dropped before Python sees them.
        reader.with_filter(self._osmium.filter.KeyFilter(*ADDRESS_KEYS, "name", "ref", "alt_name", "official_name"))
        yield from map(self._thing, reader)
        yield from self._relations(reader.node_location_storage)

    def _read(self, entity: str) -> Any:
        return self._osmium.FileProcessor(self._file, getattr(self._osmium.osm, entity))

    def _with_ids(self, ids: set[int]) -> Any:
        """Ways. Only a file that was never uploaded has negative ids, which the filter cannot hold."""
        return self._read("WAY").with_filter(self._osmium.filter.IdFilter([ref for ref in ids if ref > 0]))

    def _read_relations(self) -> None:
        streets = []
        for relation in self._read("RELATION"):
            tags, members = dict(relation.tags), [(each.type, each.ref, each.role) for each in relation.members]
            if tags.get("type") in _STREET_RELATIONS:
                streets.append((tags, members))
            elif "boundary" in tags or "place" in tags or place_metres(tags) is not None:
                outer = [ref for kind, ref, role in members if kind == "w" and role != "inner"]
                self._outlines.append((self._inherited["r", relation.id], outer))
                self._inherited["r", relation.id] |= tags
        # A relation need not name its street, since its member does.
        ids = {ref for _, members in streets for kind, ref, role in members if (kind, role) == ("w", "street")}
        names = {way.id: way.tags.get("name") for way in self._with_ids(ids)} if ids else {}
        for tags, members in streets:
            own_names = [names.get(ref) for kind, ref, role in members if (kind, role) == ("w", "street")]
            street = tags.get("addr:street") or ";".join(names_of(tags)) or next(filter(None, own_names), "")
            shared = {key: tags[key] for key in ("addr:postcode", "addr:city") if key in tags}
            for kind, ref, role in members:
                if role in _HOUSE_ROLES:
                    for key, text in (shared | {"addr:street": street}).items():
                        self._inherited[kind, ref].setdefault(key, text)

    def _thing(self, thing: Any) -> Thing:
        tags = {tag.k: tag.v for tag in thing.tags}
        if inherited := self._inherited.get((thing.type_str(), thing.id)):
            tags = inherited | tags
        if thing.is_node():
            if thing.id in self._interpolation_nodes:
                self._interpolation_nodes[thing.id] = tags
            return Thing(tags, [(thing.lat, thing.lon)] if thing.location.valid() else [])
        nodes = [node for node in thing.nodes if node.location.valid()]
        is_line = "addr:interpolation" in tags and "addr:housenumber" not in tags
        node_tags = [self._interpolation_nodes[node.ref] for node in nodes] if is_line else None
        return Thing(tags, [(node.lat, node.lon) for node in nodes], True, node_tags)

    def _relations(self, locations: Any) -> Iterator[Thing]:
        ids = {ref for tags, ways in self._outlines if tags.get("boundary") != "administrative" for ref in ways}
        positions = defaultdict[int, list[Position]](list)
        for way in self._with_ids(ids) if ids else ():
            for node in way.nodes:
                try:
                    location = locations.get(abs(node.ref))
                except KeyError:
                    continue
                positions[way.id].append((location.lat, location.lon))
        for tags, ways in self._outlines:
            yield Thing(tags, [position for ref in ways for position in positions.get(ref, ())])
