"""Liu, Tang and Yao's format for JD Logistics' instances: comma-separated nodes and legs, counted from 0."""

from __future__ import annotations

import numpy as np

from ..._base.errors import InputError, located, quote
from ..._base.limits import MAX_MATRIX_NODES
from ..._model.records import Customer, Depot
from ..._model.travel import Matrix
from ..draft import Draft
from .sections import Sections

_KEYS = (
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "VEHICLES",
    "DISPATCHINGCOST",
    "UNITCOST",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
)
_LEGS = "DISTANCETIME_SECTION"


def parse(sections: Sections, stem: str) -> Draft:
    sections.refuse_unknown(_KEYS, ("NODE_SECTION", _LEGS, "DEPOT_SECTION"))
    size = sections.count("DIMENSION", MAX_MATRIX_NODES)
    (line, depot), *rows = sections.rows("NODE_SECTION", 5, range(size), ",")
    with located(f"line {line}"):
        depots = [Depot("0", open=depot[2], close=depot[3])]
    customers = []
    for node, (line, (delivery, pickup, ready, due, service)) in enumerate(rows, 1):
        with located(f"line {line}"):
            customers.append(
                Customer(str(node), delivery=delivery, pickup=pickup, ready=ready, due=due, service_time=service)
            )
    distance, duration = _matrices(sections, size)
    if sections.flat("DEPOT_SECTION").tolist() not in ([0], [0, -1]):
        raise InputError("DEPOT_SECTION must name node 0 alone")
    keys = {"count": "VEHICLES", "capacity": "CAPACITY", "fixed_cost": "DISPATCHINGCOST", "distance_cost": "UNITCOST"}
    return Draft(
        name=stem,
        depots=depots,
        customers=customers,
        vehicle_types=[{"id": "1"} | {name: sections.number(key) for name, key in keys.items()}],
        rules={"split": False},
        travel={"distance": distance, "duration": duration},
    )


def _matrices(sections: Sections, size: int) -> tuple[Matrix, Matrix]:
    values, lines = sections.flat(_LEGS, ","), sections.lines[_LEGS]
    if len(values) != 4 * len(lines) or any(content.count(",") != 3 for _, content in lines):
        line, content = next(
            pair for pair in lines if len(pair[1].replace(",", " ").split()) != 4 or pair[1].count(",") != 3
        )
        raise InputError(f"line {line}: expected from, to, distance and time, not {quote(content)}")
    legs = values.reshape(-1, 4)
    is_bad = ~np.isin(legs[:, :2], np.arange(size)).all(axis=1) | (legs[:, 2:] < 0).any(axis=1)
    if is_bad.any():
        line, content = lines[int(is_bad.argmax())]
        raise InputError(f"line {line}: {quote(content)} has an unknown node or a negative value")
    if len(legs) < size * (size - 1):
        raise InputError(f"{_LEGS} has {len(legs)} of its {size * (size - 1)} lines")
    cells = (legs[:, 0] * size + legs[:, 1]).astype(np.int64)
    times_given = np.bincount(cells, minlength=size * size).reshape(size, size)
    np.fill_diagonal(times_given, 1)
    if (times_given != 1).any():
        origin, target = np.argwhere(times_given != 1)[0]
        raise InputError(
            f"{_LEGS} gives the leg from {origin} to {target} {times_given[origin, target]} times, not once"
        )
    distance, duration = np.zeros((2, size * size))
    distance[cells], duration[cells] = legs[:, 2], legs[:, 3]
    return distance.reshape(size, size), duration.reshape(size, size)
