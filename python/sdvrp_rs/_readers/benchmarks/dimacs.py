"""The DIMACS split-delivery format: n and the capacity, n demands, then the depot's and the customers' x and y."""

from __future__ import annotations

from ..._base.errors import InputError, located
from ..._model.records import Customer, Depot
from .. import tokens
from ..draft import Draft


def parse(text: str, stem: str) -> Draft:
    values: list[tuple[int, float]] = []
    size = 0
    for line, content in tokens.numbered_lines(text):
        for token in content.split():
            values.append((line, tokens.number(token, line)))
            size = size or tokens.whole(values[0][1], "the number of customers", line, low=1)
            if len(values) > 3 * size + 4:
                raise InputError(f"line {line}: there are more numbers than {size} customers need")
    if len(values) < 3 * size + 4:
        raise InputError(
            f"the file ends too soon: {size} customers need {3 * size + 4} numbers, and it has {len(values)}"
        )
    demands, coordinates = values[2 : size + 2], [value for _, value in values[size + 2 :]]
    customers = []
    for node, (line, demand) in enumerate(demands, 1):
        with located(f"line {line}"):
            customers.append(Customer(str(node), x=coordinates[2 * node], y=coordinates[2 * node + 1], delivery=demand))
    return Draft(
        name=stem,
        depots=[Depot("0", x=coordinates[0], y=coordinates[1])],
        customers=customers,
        vehicle_types=[{"id": "1", "capacity": values[1][1]}],
        travel={"rounding": "nearest", "shortcuts": True},
    )
