"""Solomon's format, and Wang and Chen's, which adds a PDEMAND column."""

from __future__ import annotations

from ..._base.errors import InputError, located, quote
from ..._base.limits import MAX_NODES
from ..._model.records import Customer, Depot
from .. import tokens
from ..draft import Draft

_WANG_CHEN_VEHICLE_COST = 2000


def parse(text: str, stem: str) -> Draft:
    lines = list(tokens.numbered_lines(text))
    header = next((index for index, (_, line) in enumerate(lines) if "XCOORD" in line.upper()), 0)
    has_pickups = "PDEMAND" in lines[header][1].upper()
    fleet_header = next((i for i, (_, line) in enumerate(lines[: header - 1]) if "CAPACITY" in line.upper()), None)
    if fleet_header is None or not header:
        raise InputError("the vehicles' NUMBER and CAPACITY must come before the customers")
    line_number, line = lines[fleet_header + 1]
    fleet = [tokens.number(token, line_number) for token in line.split()]
    if len(fleet) not in (2, 3):
        raise InputError(f"line {line_number}: expected the number of vehicles and their capacity, not {quote(line)}")
    if len(lines) - header > MAX_NODES + 1:
        raise InputError(f"there are more than the limit of {MAX_NODES} stops")
    width = 8 if has_pickups else 7
    rows: dict[int, tuple[int, list[float]]] = {}
    for number, line in lines[header + 1 :]:
        values = [tokens.number(token, number) for token in line.split()]
        if len(values) != width:
            raise InputError(f"line {number}: expected {width} values, but found {len(values)}: {quote(line)}")
        node = tokens.whole(values[0], "the customer number", number, high=10**9)
        if node in rows:
            raise InputError(f"line {number}: duplicate id {node}, already on line {rows[node][0]}")
        rows[node] = number, values[1:]
    if not rows:
        raise InputError("the file ends before the depot's line")
    if len(fleet) == 3 and fleet[0] != len(rows) - 1:
        raise InputError(f"line {line_number} announces {quote(fleet[0])} customers, but the file has {len(rows) - 1}")
    depots, customers = list[Depot](), list[Customer]()
    for node, (number, (x, y, *amounts, ready, due, service)) in sorted(rows.items()):
        with located(f"line {number}"):
            if depots:
                delivery, pickup = (*amounts, 0)[:2]
                fields = {"delivery": delivery, "pickup": pickup, "ready": ready, "due": due, "service_time": service}
                customers.append(Customer(str(node), x=x, y=y, **fields))  # type: ignore[arg-type]
            elif any(amounts):
                raise InputError(f"node {node} should be the depot, but has a demand of {quote(max(amounts, key=abs))}")
            else:
                depots.append(Depot(str(node), x=x, y=y, open=ready, close=due))
    fixed_cost = _WANG_CHEN_VEHICLE_COST if has_pickups else 0
    vehicle = {"id": "1", "count": fleet[-2], "capacity": fleet[-1], "fixed_cost": fixed_cost}
    return Draft(name=stem, depots=depots, customers=customers, vehicle_types=[vehicle], rules={"split": False})
