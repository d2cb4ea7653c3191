"""Small invented maps for the tests of addresses. Places are metres east and north of one corner."""

import math
from xml.sax.saxutils import quoteattr

METRES_A_DEGREE = 111_195


class StreetMap:
    def __init__(self, lat=39.28, lon=-76.6):
        self._lat, self._lon = lat, lon
        self._nodes, self._ways, self._relations, self._junctions = [], [], [], {}
        self.bounds = None
        """Two corners, if the extract is to state them."""

    def lat_and_lon(self, east, north):
        return self._lat + north / METRES_A_DEGREE, self._lon + east / self._metres_east

    def metres(self, lat, lon):
        return (lon - self._lon) * self._metres_east, (lat - self._lat) * METRES_A_DEGREE

    @property
    def _metres_east(self):
        return METRES_A_DEGREE * math.cos(math.radians(self._lat))

    def node(self, at, tags=None):
        """Returns its id, as the other methods do."""
        self._nodes.append((at, tags or {}))
        return len(self._nodes)

    def house(self, street, number, at, **address):
        tags = {"street": street, "housenumber": number} | address
        return self.node(at, {f"addr:{key}": value for key, value in tags.items() if value})

    def way(self, points, tags=None):
        """Each point is a place, or the id of a node. Ways through one place share its node."""
        for point in points:
            if not isinstance(point, int) and point not in self._junctions:
                self._junctions[point] = self.node(point)
        self._ways.append(([self._junctions.get(point, point) for point in points], tags or {}))
        return len(self._ways)

    def street(self, name, *points, tags=None):
        return self.way(points, {"highway": "residential", "name": name} | (tags or {}))

    def outline(self, east, north, side=20, tags=None):
        """A square around that place."""
        corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
        return self.way([(east + x * side / 2, north + y * side / 2) for x, y in corners], tags)

    def relation(self, members, tags):
        """Each member is a type, an id and a role."""
        self._relations.append((members, tags))
        return len(self._relations)

    def write(self, path):
        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        if self.bounds:
            (south, west), (north, east) = (self.lat_and_lon(*corner) for corner in self.bounds)
            lines.append(f'<bounds minlat="{south:.7f}" minlon="{west:.7f}" maxlat="{north:.7f}" maxlon="{east:.7f}"/>')
        for number, (at, tags) in enumerate(self._nodes, 1):
            lat, lon = self.lat_and_lon(*at)
            lines.append(f'<node id="{number}" lat="{lat:.7f}" lon="{lon:.7f}">{_tags(tags)}</node>')
        for number, (nodes, tags) in enumerate(self._ways, 1):
            parts = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'<way id="{number}">{parts}{_tags(tags)}</way>')
        for number, (members, tags) in enumerate(self._relations, 1):
            parts = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
            lines.append(f'<relation id="{number}">{parts}{_tags(tags)}</relation>')
        path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
        return path


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(str(value))}/>" for key, value in tags.items())


EAST_WEST = {"Aliceanna Street": 300, "Fleet Street": 500, "Eastern Avenue": 740, "Gough Street": 950}
NORTH_SOUTH = {"High Street": -200, "Broadway": 590, "Ellwood Avenue": 2300, "Conkling Street": 2780}
DIVIDING_LINE = 1300


def east_of(number):
    """Where a number lies on the streets of `grid_town` that run east."""
    return (number - 3600) * 1.1 + 2820


def north_of(number, direction):
    return DIVIDING_LINE + number * 1.4 * {"North": 1, "South": -1}[direction]


def grid_town():
    """An American grid, on which few houses are mapped. It stands in for Baltimore in tests/cases/addresses."""
    town = StreetMap()
    rows = sorted([0, *EAST_WEST.values(), DIVIDING_LINE])
    columns = sorted(NORTH_SOUTH.values())
    for name, north in (*EAST_WEST.items(), ("Boston Street", 0), ("East Baltimore Street", DIVIDING_LINE)):
        town.street(name, *((east, north) for east in [*columns, 3600]))
    for name, east in NORTH_SOUTH.items():
        town.street(f"South {name}", *((east, north) for north in rows), tags={"tiger:zip_left": "21231"})
        town.street(f"North {name}", (east, DIVIDING_LINE), (east, 2600), tags={"tiger:zip_left": "21205"})
    town.street("Harborview Drive", (-200, 0), (-200, -300))
    for name, numbers in (
        ("Eastern Avenue", (1000, 4200)),
        ("Fleet Street", (1500, 2200, 3500)),
        ("Gough Street", (1800, 3000, 3800)),
    ):
        for number in numbers:
            town.house(name, number, (east_of(number), EAST_WEST[name] + 15), city="Baltimore")
    town.house("Boston Street", 2400, (east_of(2400), 15), city="Baltimore")
    for name, direction, number in (
        ("High Street", "South", 231),
        ("Broadway", "South", 701),
        ("Conkling Street", "South", 800),
        ("High Street", "North", 400),
        ("Broadway", "North", 707),
    ):
        town.house(f"{direction} {name}", number, (NORTH_SOUTH[name] + 15, north_of(number, direction)))
    address = {"addr:street": "South Ellwood Avenue", "addr:housenumber": 101}
    town.relation([("way", town.outline(2330, 1190), "outer")], {"type": "multipolygon", "building": "yes"} | address)
    town.outline(620, 400, 40, {"amenity": "marketplace", "name": "Broadway Market"})
    return town
