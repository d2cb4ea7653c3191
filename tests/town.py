"""An invented town. The river runs north between x = 2 and 3, and a unit is about 1.1 km.

y=2   o---o---o===o---o     === the one road bridge
      |   |   |   |   |
y=1   o>>>o---o   o---o     >>> one way
      |   |   |   |   |
y=0   o---o---o...o---o     ... a path for cyclists and walkers

y=-3          o---o         an island
"""

from itertools import product

STREET = {"highway": "residential"}


def place(x, y):
    return {"lat": round(1 + y / 100, 7), "lon": round(10 + x / 100, 7)}


def stops(**places):
    return [{"id": "depot", **place(0, 0)}, *({"id": n, **place(*at), "delivery": 1} for n, at in places.items())]


# Each street with its first house, and the step from one number to the next. There are houses 1 to 9.
HOUSES = [
    ("Hauptstrasse", (0, 0.02), (0.2, 0)),
    ("Hauptstrasse", (3, 0.02), (0.1, 0)),
    ("Sankt Annagasse", (0.02, 0), (0, 0.2)),
    ("North Charles Street", (1.02, 0), (0, 0.2)),
    ("Mühlestrasse", (4.02, 0), (0, 0.2)),
]
TOWNS = {"Westheim": (1, 1), "Ostdorf": (3.8, 1)}


def house(street, number):
    """`street` is an index of HOUSES."""
    _, (x, y), (east, north) = HOUSES[street]
    return place(x + number * east, y + number * north)


def _tagged_nodes():
    yield from (place(*at) | {"place": "village", "name": name} for name, at in TOWNS.items())
    for (street, (name, _, _)), number in product(enumerate(HOUSES), range(1, 10)):
        postcode = {"addr:postcode": "9490" if street in (0, 2, 3) else "9494"} if number == 1 else {}
        yield house(street, number) | {"addr:street": name, "addr:housenumber": number} | postcode


def osm(padding=0):
    """`padding` adds so many side streets, since OSRM treats a network of under 1,000 segments as all small pieces."""
    ways = [([(x, y), (x, y + 1)], STREET) for x, y in product(range(5), range(2))]
    special = {
        (0, 1): STREET | {"oneway": "yes"},
        (2, 1): None,
        (0, 2): STREET | {"name": "Brückenweg"},
        (2, 0): {"highway": "path", "bicycle": "yes"},
    }
    ways += [([(x, y), (x + 1, y)], special.get((x, y), STREET)) for x, y in product(range(4), range(3))]
    ways += [([(2.5, -1), (2.5, 3)], {"waterway": "river"}), ([(2, -3), (3, -3)], STREET)]
    ways += [([(4 + n / 100, 2), (4 + (n + 1) / 100, 2)], STREET | {"name": str(n)}) for n in range(padding)]
    ways += [([(4 + n / 100, 2), (4 + n / 100, 2.1)], STREET) for n in range(1, padding)]
    ids = {point: number for number, point in enumerate(dict.fromkeys(p for points, _ in ways for p in points), 1)}
    lines = [f'<node id="{n}" lat="{place(*p)["lat"]}" lon="{place(*p)["lon"]}"/>' for p, n in ids.items()]
    for number, tags in enumerate(_tagged_nodes(), len(ids) + 1):
        parts = "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items() if k not in ("lat", "lon"))
        lines.append(f'<node id="{number}" lat="{tags["lat"]}" lon="{tags["lon"]}">{parts}</node>')
    for number, (points, tags) in enumerate(ways, 1):
        parts = [f'<nd ref="{ids[p]}"/>' for p in points] + [f'<tag k="{k}" v="{v}"/>' for k, v in (tags or {}).items()]
        lines.append(f'<way id="{number}">{"".join(parts)}</way>')
    return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n"
