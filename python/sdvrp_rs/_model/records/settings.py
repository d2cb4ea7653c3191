"""The prices and rules that hold for a whole instance."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .. import field_types as t
from .. import fields as f
from ..fields import checked


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """Prices that hold for all vehicles.

    Attributes:
        visit: Money for each visit.
        early, late: Money for each unit of time before or after a preferred window.
        fuel_price: Money for a unit of fuel.
        unpreferred: Money for each visit by a type that is not among its customer's `preferred_vehicles`.
    """

    visit: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="money",
        option="visit_cost",
        help="The cost of each visit.",
        words="a visit costs {}",
    )
    early: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per time",
        option="early_cost",
        help="The cost of a unit of time before a preferred window.",
        words="a {time} early costs {}",
    )
    late: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per time",
        option="late_cost",
        help="The cost of a unit of time after a preferred window.",
        words="a {time} late costs {}",
    )
    fuel_price: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="per fuel",
        help="The cost of a unit of fuel.",
        words="a unit of fuel costs {}",
    )
    unpreferred: t.Number = checked(
        f.not_negative,
        0.0,
        kind="number",
        unit="money",
        help="The cost of a visit by a vehicle that its customer does not prefer.",
        words="a visit by another than the preferred vehicle costs {}",
    )

    def __post_init__(self) -> None:
        f.validate(self, "costs")


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """How orders may be split, how visits are timed, and which goods stay apart.

    Attributes:
        split, split_unit: Whether an order may be split, and the amount of which shares are multiples.
        split_by: A further measure, such as "pallets", in whole units of which shares are then counted.
        min_satisfaction: The least that every visit must reach, from 0 to 1.
        handling_rate: The amount moved in a unit of time. By default, handling takes no time.
        waiting: "optimal" lets drivers wait by choice, and "when_closed" only for a window to open.
        incompatible: Pairs of the customers' `goods_kind`s that are never on the same trip.
        split_days: Whether the parts of an order that is served once may come on different days.
    """

    split: t.Flag = checked(f.flag, True, kind="flag", help="Whether an order may be split over vehicles.")
    split_unit: t.OptionalNumber = checked(
        f.number(1e-9), kind="number", unit="goods", help="Shares are multiples of this."
    )
    split_by: t.OptionalId = checked(
        f.identifier,
        kind="note",
        help="A further measure, such as pallets, in whole units of which orders are split; or 'none'.",
        needs="auto",
    )
    min_satisfaction: t.Number = checked(
        f.number(0, 1), 0.0, kind="number", help="The least satisfaction, from 0 to 1."
    )
    handling_rate: t.OptionalNumber = checked(
        f.number(1e-12, unbounded=math.inf),
        kind="number",
        unit="goods per time",
        help="Goods handled per unit of time.",
    )
    waiting: t.Text = checked(
        f.one_of("optimal", "when_closed"), "optimal", kind="text", help="'optimal' (by choice too) or 'when_closed'."
    )
    incompatible: t.Pairs = checked(
        f.pairs,
        (),
        kind="pairs",
        help="Two kinds of goods that never share a trip, such as bleach/food. Repeatable.",
        needs="auto",
    )
    split_days: t.Flag = checked(
        f.flag, False, kind="flag", help="Whether the parts of an order may come on different days."
    )

    def __post_init__(self) -> None:
        f.validate(self, "rules")
