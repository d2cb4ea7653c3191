"""The arc formulation. Names and numbered constraints are those of docs/exact.md."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from ..._model.core_records import Activity, Node
from ..._model.units import Model
from .program import Program, Term

START, END = -1, -2
KINDS = DELIVERY, PICKUP = range(2)
MAX_COST = 1e15
"""HiGHS takes much more for infinite. A lower skip cost keeps the bound valid."""
Routes = list[tuple[int, list[Activity]]]


def most_visits(model: Model, order: Node) -> int:
    """No plan has more visits to this customer."""
    pieces = sum(-(-amount // model.split_unit) for amount in order[:2])
    return max(min(order.max_visits, pieces, (order.delivery + order.pickup) // max(order.min_split, 1)), 1)


class Block:
    """One vehicle's variables and constraints.

    With `copies` above one, it is the sum of that many vehicles of a type. Every constraint here
    still holds for the sum, so a model of such blocks is a small relaxation.
    """

    def __init__(self, program: Program, model: Model, kind: int, name: str, copies: int = 1) -> None:
        self.kind, self._program, self._model, self._name = kind, program, model, name
        self._vehicle, self._copies = model.vehicles[kind], copies
        self._legs = self._usable_legs()
        self.x = self._on_arcs("x", most=copies, whole=True)
        self.u = self._leaving(self.x, START)
        self.y = {i: self._entering(self.x, i) for i in model.customers}
        self.q: dict[tuple[int, int], Term] = {}
        self.shares: dict[tuple[int, int], tuple[Term, Term]] = {}
        self._route()
        self.cost = self._driving() + self._goods() + self._timing()

    def _route(self) -> None:
        require, x, y, u = self._program.require, self.x, self.y, self.u
        require(u <= self._copies)  # (1)
        for i in self._model.customers:
            require(self._leaving(x, i) == y[i], y[i] <= u)  # (2)
        for i, j in x:
            if i < j and (j, i) in x:
                require(x[i, j] + x[j, i] <= y[i], x[i, j] + x[j, i] <= y[j])
        # (3) The flows of goods rule out every other cycle that misses the depot.
        idle = [i for i in self._model.customers if not any(self._model.nodes[i][:2]) and self._copies == 1]
        rank = {i: self._variable("r", i, most=len(idle)) for i in idle}
        for i, j in x:
            if i in rank and j in rank:
                require(rank[j] >= rank[i] + 1 - (len(idle) + 1) * (1 - x[i, j]))

    def _driving(self) -> Term:
        vehicle, total = self._vehicle, self._program.total
        distance = total(self._legs[arc][0] * x for arc, x in self.x.items())
        if vehicle.max_distance < math.inf:
            self._program.require(distance <= vehicle.max_distance * self.u)  # (4)
        rate = vehicle.distance_cost + vehicle.fuel_cost
        return vehicle.fixed_cost * self.u + rate * distance + self._model.visit_cost * total(self.y.values())

    def _goods(self) -> Term:
        """Amounts are counted in split units."""
        model, require, unit = self._model, self._program.require, self._model.split_unit
        undelivered, collected = self._on_arcs("D", skip=END), self._on_arcs("P", skip=START)
        load = {
            arc: self._program.total(flow[arc] for flow in (undelivered, collected) if arc in flow) for arc in self.x
        }
        for arc, x in self.x.items():
            require(load[arc] <= self._vehicle.capacity / unit * x)  # (5)
        for i in model.customers:
            order, y = model.nodes[i], self.y[i]
            for kind, letter in zip(KINDS, "dp", strict=True):
                units, odd = divmod(order[:2][kind], unit)
                whole = self._variable(letter, i, most=units, whole=self._copies == 1)
                takes_odd = self._variable(f"o{letter}", i, most=odd > 0, whole=True)
                self.shares[i, kind], self.q[i, kind] = (whole, takes_odd), whole + odd / unit * takes_odd
                require(whole <= units * y, takes_odd <= y)  # (6)
            require(self._entering(undelivered, i) - self._leaving(undelivered, i) == self.q[i, DELIVERY])  # (7)
            require(self._leaving(collected, i) - self._entering(collected, i) == self.q[i, PICKUP])
            if order.delivery or order.pickup:
                pieces = self._program.total(share for kind in KINDS for share in self.shares[i, kind])
                require(pieces >= y, self._amount(i) >= order.min_split / unit * y)  # (8)
        return self._program.total(self._vehicle.load_cost * unit * self._legs[arc][0] * load[arc] for arc in self.x)

    def _timing(self) -> Term:
        """Times count from the earliest departure, and are zero on arcs and at customers that the vehicle skips."""
        model, vehicle, require, total = self._model, self._vehicle, self._program.require, self._program.total
        orders, zero = {i: model.nodes[i] for i in model.customers}, vehicle.depart_from
        limits = (vehicle.end_by, vehicle.max_duration, *(order.due for order in orders.values()))
        if min(limits) == math.inf and not vehicle.time_cost and not any(o.early for o in orders.values()):
            return total([])
        horizon = self._horizon()
        leave = self._on_arcs("L")
        arrive = {arc: leave[arc] + self._legs[arc][1] * x for arc, x in self.x.items()}
        for (i, j), x in self.x.items():
            soonest, latest = self._leaving_times(i)
            arrive_by = min(vehicle.end_by if j == END else orders[j].last, zero + horizon)
            latest = min(latest, arrive_by - self._legs[i, j][1])
            require(leave[i, j] >= (soonest - zero) * x, leave[i, j] <= (latest - zero) * x)  # (9)
        penalties = []
        # Waiting by choice gains nothing unless being early costs, so only then must it be forbidden.
        starts_on_arrival = not model.waits_by_choice and self._copies == 1 and any(o.early for o in orders.values())
        for i, order in orders.items():
            y, start, arrival = self.y[i], self._variable("t", i), self._entering(arrive, i)
            first, last = max(order.first - zero, 0), min(order.last - zero, horizon)
            require(start >= arrival, start >= first * y, start <= last * y)  # (10)
            handling = model.handling_time * model.split_unit * self._amount(i)
            require(self._leaving(leave, i) == start + order.service * y + handling)  # (11)
            if starts_on_arrival:
                waits = self._variable("w", i, most=1, whole=True)
                require(start <= arrival + first * waits, start <= first + max(last - first, 0) * (1 - waits))  # (12)
            for letter, rate, edge, sign in (("E", order.early, order.ready, -1), ("T", order.late, order.due, 1)):
                if rate and math.isfinite(edge):
                    deviation = self._variable(letter, i)
                    require(deviation >= sign * (start - (edge - zero) * y))  # (13)
                    penalties.append(rate * deviation)
        duration = self._entering(arrive, END) - self._leaving(leave, START)
        if vehicle.max_duration < math.inf:
            require(duration <= vehicle.max_duration * self.u)  # (14)
        return total(penalties) + vehicle.time_cost * duration

    def _horizon(self) -> float:
        """Some best timing ends within this: after the last preferred window opens, nothing is gained by waiting."""
        model, zero = self._model, self._vehicle.depart_from
        orders = model.nodes[model.depots :]
        longest_leg = max((duration for _, duration in self._legs.values()), default=0)
        work = sum(order.service + model.handling_time * (order.delivery + order.pickup) for order in orders)
        return max(0, *(order.ready - zero for order in orders)) + work + longest_leg * (len(orders) + 1)

    def _leaving_times(self, i: int) -> tuple[float, float]:
        if i == START:
            return self._vehicle.depart_from, self._vehicle.depart_by
        order = self._model.nodes[i]
        longest = order.service + self._model.handling_time * (order.delivery + order.pickup)
        return max(order.first, self._vehicle.depart_from) + order.service, order.last + longest

    def _usable_legs(self) -> dict[tuple[int, int], tuple[float, float]]:
        model, vehicle, legs = self._model, self._vehicle, {}
        back = model.core.legs(vehicle.end, True)
        for i in (START, *model.customers):
            out, (soonest, _) = model.core.legs(vehicle.start if i == START else i, False), self._leaving_times(i)
            targets = {j: (out[0][j], out[1][j], model.nodes[j].last) for j in model.customers if j != i}
            targets |= {} if i == START else {END: (back[0][i], back[1][i], vehicle.end_by)}
            for j, (length, duration, deadline) in targets.items():
                if (
                    length < math.inf
                    and soonest + duration <= deadline + 1e-7
                    and vehicle.depart_from <= vehicle.depart_by
                ):
                    legs[i, j] = float(length), float(duration)
        return legs

    def _amount(self, i: int) -> Term:
        return self.q[i, DELIVERY] + self.q[i, PICKUP]

    def _variable(self, letter: str, *nodes: int, most: float = math.inf, whole: bool = False) -> Term:
        labels = ({START: "s", END: "e"}.get(node, str(node)) for node in nodes)
        return self._program.variable("_".join([f"v{self._name}", letter, *labels]), float(most), whole)

    def _on_arcs(
        self, letter: str, most: float = math.inf, whole: bool = False, skip: int | None = None
    ) -> dict[tuple[int, int], Term]:
        return {arc: self._variable(letter, *arc, most=most, whole=whole) for arc in self._legs if skip not in arc}

    def _entering(self, flow: dict[tuple[int, int], Term], node: int) -> Term:
        return self._program.total(term for (_, j), term in flow.items() if j == node)

    def _leaving(self, flow: dict[tuple[int, int], Term], node: int) -> Term:
        return self._program.total(term for (i, _), term in flow.items() if i == node)


class ArcModel:
    """A block for each vehicle of `fleet`, or if `pooled` for each type, and the constraints that tie them."""

    def __init__(
        self, model: Model, fleet: Sequence[int], pooled: bool = False, is_too_late: Callable[[], bool] = lambda: False
    ) -> None:
        self.program, self._model = Program(), model
        self.blocks: list[Block] = []
        for kind, size in enumerate(fleet):
            for copy in range(min(size, 1) if pooled else size):
                if is_too_late():
                    raise TimeoutError
                self.blocks.append(Block(self.program, model, kind, f"{kind + 1}.{copy + 1}", size if pooled else 1))
        self.cost = self.program.total(block.cost for block in self.blocks) + self._demand()
        self._break_symmetry()
        self.program.minimise(self.cost)

    def _demand(self) -> Term:
        model, program, blocks, skip_costs = self._model, self.program, self.blocks, []
        capacity = max((model.vehicles[block.kind].capacity for block in blocks), default=0) or 1
        for i in model.customers:
            order = model.nodes[i]
            skipped = program.variable(f"skip_{i}", float(order.skip_cost < math.inf), whole=True)
            skip_costs.append(min(order.skip_cost, MAX_COST) * skipped if order.skip_cost < math.inf else 0 * skipped)
            for kind in KINDS:
                for part, amount in enumerate(divmod(order[:2][kind], model.split_unit)):
                    shares = program.total(block.shares[i, kind][part] for block in blocks)
                    program.require(shares == (min(amount, 1) if part else amount) * (1 - skipped))  # (15)
            visits, fewest = program.total(block.y[i] for block in blocks), max(-(-max(order[:2]) // capacity), 1)
            program.require(
                visits >= fewest * (1 - skipped), visits <= most_visits(model, order) * (1 - skipped)
            )  # (16)
        return program.total(skip_costs)

    def _break_symmetry(self) -> None:
        """(17) Vehicles of a type are ordered by the first customer, in the instance's order, that they visit."""
        for before, after in pairwise(self.blocks):
            for i in self._model.customers if before.kind == after.kind else ():
                self.program.require(after.y[i] <= self.program.total(y for j, y in before.y.items() if j <= i))

    def start_from(self, routes: Routes) -> None:
        waiting, values = sorted(routes, key=lambda route: min(route[1])), dict[int, float]()
        for block in self.blocks:
            route = next((route for route in waiting if route[0] == block.kind), None)
            activities = (
                {activity[0]: activity[1:] for activity in waiting.pop(waiting.index(route))[1]} if route else {}
            )
            driven = set(pairwise([START, *activities, END]))
            values |= {x.index: float(arc in driven) for arc, x in block.x.items()}
            for (i, kind), (whole, takes_odd) in block.shares.items():
                units, odd = divmod(activities.get(i, (0, 0))[kind], self._model.split_unit)
                values |= {whole.index: units, takes_odd.index: float(odd > 0)}
        self.program.start_from(values)

    def routes(self, values: list[float]) -> Routes:
        def ticks(block: Block, i: int, kind: int) -> int:
            whole, takes_odd = (round(values[share.index]) for share in block.shares[i, kind])
            return int(
                whole * self._model.split_unit + takes_odd * (self._model.nodes[i][:2][kind] % self._model.split_unit)
            )

        routes = []
        for block in self.blocks:
            following = {i: j for (i, j), x in block.x.items() if values[x.index] > 0.5}
            activities, i = [], following.get(START, END)
            while i != END:
                activities.append((i, ticks(block, i, DELIVERY), ticks(block, i, PICKUP)))
                i = following[i]
            routes += [(block.kind, activities)] if activities else []
        return routes
