"""Amounts and capacities: the main ones, which must be in one measure, and the further measures that both have."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..._base.errors import quote
from ..._base.findings import Finding, Remedy
from ..cells.grid import cell_text
from ..tables.headers import Rank, readings
from ..tables.sheet import Column, Sheet
from ..tables.units import UNIT_CONCEPTS, is_mass, is_volume, unit_of
from ..words import has_word, key_of_name, simplify, words_of
from .evidence import is_number, mostly, shared_unit

PIECES = ("pallets", "cages", "crates", "cases", "boxes", "parcels", "seats")
"""The measures that cannot be cut, the largest first."""
_MEASURES = (*PIECES, "weight", "volume")
_BESIDE_A_MEASURE = {*_MEASURES, *UNIT_CONCEPTS, "demand", "quantity", "number", "filler", "order", "vehicle"}
_BESIDE_A_MEASURE |= {"delivery", "pickup", "return", "capacity", "max", "estimated", "shipment", "stop"}
_CAPACITY = re.compile(r"(?:extracapacity|capacity|maximum|max|最大)?(.*?)(?:capacity|limit)?")
_AMOUNT = re.compile(r"(?:extra)?(?:delivery|pickup|collection|returns?)?(.*?)(?:delivery|pickup)?")


class Goods(NamedTuple):
    """A column of amounts or capacities that is not read yet."""

    sheet: Sheet
    column: Column
    measure: str
    is_usual: bool
    """Whether the measure is a known one, or else just the name in its header."""

    def read_as(self, name: str, reason: str) -> None:
        kind = "number" if name.endswith("capacity") else "amount"
        self.sheet.read_as(self.column, name, Rank.WORDS, reason, kind)
        self.column.unit = self.column.unit or shared_unit(self.column)
        self.column.measure = self.measure if name.startswith("extra_") else ""

    @property
    def direction(self) -> str:
        if has_word(self.column.header, "pickup", "return"):
            return "pickup"
        return "delivery" if has_word(self.column.header, "delivery") else "amount"


def measure_name(text: str) -> str:
    return _usual_measure(simplify(text), text) or simplify(text)


def _usual_measure(bare: str, header: str) -> str | None:
    if bare in key_of_name("measures"):
        return key_of_name("measures")[bare]
    if all(word & _BESIDE_A_MEASURE for word in words_of(header)):
        return _measure_in(header)
    return None


def _measure_in(header: str) -> str | None:
    if has_word(header, "kg", "tonnes", "pounds", "m3"):
        return "volume" if has_word(header, "m3") else "weight"
    return next((name for name in _MEASURES if has_word(header, name)), None)


def measure_of(column: Column) -> str | None:
    """Of a main amount or capacity. Without a unit, a payload may be in any."""
    if is_mass(column.unit) or is_volume(column.unit):
        return "weight" if is_mass(column.unit) else "volume"
    return _measure_in(column.header)


def unread_goods(sheet: Sheet | None) -> list[Goods]:
    found = []
    is_fleet = sheet is not None and sheet.is_fleet
    for column in sheet.all_columns if sheet else ():
        if column.field or not sheet:
            continue
        name, unit = readings(column.header)[-1]
        parts = (_CAPACITY if is_fleet else _AMOUNT).fullmatch(name)
        bare = (parts[1] if parts else "") or (unit if is_fleet else "")
        usual = _usual_measure(bare, column.header)
        may_be_numbers = not column.distinct or any(map(is_number, column.sample)) or shared_unit(column)
        # On the vehicles' sheet, an unusual measure must be marked as a capacity.
        if may_be_numbers and (usual or (bare and (bare != name or not is_fleet))):
            found.append(Goods(sheet, column, usual or bare, usual is not None))
    return found


def read_measures(
    sheets: Sequence[Sheet], fleet: Sheet | None, has_capacity: bool, may_have_capacity: bool, wanted: Sequence[str]
) -> None:
    """An option or a setting may give a capacity, now or on a later day. The `wanted` measures need none."""
    for orders in sheets:
        amount = orders.columns.get("delivery")
        if amount and may_be_money(amount) and not may_have_capacity and not fleet:
            amount.field, amount.reason = "", "it may be money, and there is no capacity to limit it"
        _read_column_of_units(orders)
        if fleet:
            _match_main_capacity(orders, fleet, has_capacity)
    holders = unread_goods(fleet)
    limited = (
        {*wanted, *(goods.measure for goods in holders), *(c.measure for c in fleet.all_columns if c.measure)}
        if fleet
        else set(wanted)
    )
    for orders in sheets:
        for goods in unread_goods(orders):
            if goods.measure in limited and not _has(orders, f"extra_{goods.direction}", goods.measure):
                goods.read_as(f"extra_{goods.direction}", "the vehicles have a capacity in that measure")
    carried = {column.measure for orders in sheets for column in orders.all_columns}
    for goods in holders:
        if goods.measure in carried and not _has(goods.sheet, "extra_capacity", goods.measure):
            goods.read_as("extra_capacity", "the orders have amounts in that measure")
    has_amounts = any(orders.columns.keys() & {"delivery", "pickup"} for orders in sheets)
    if not has_amounts and (may_have_capacity or (fleet and "capacity" in fleet.columns)):
        for orders in sheets:
            _read_the_only_amounts(orders)


def units_in(sheet: Sheet, column: Column) -> list[str]:
    """Those that a column gives to the amounts just before it, if any is a weight or a volume.

    Amounts that have a unit already, as from a mapping, keep it. It is listed only where the column contradicts it.
    """
    amount = sheet.columns.get("delivery")
    if not amount or amount.index + 1 != column.index or mostly(column, is_number):
        return []
    units = list(dict.fromkeys(unit_of(cell_text(cell).casefold()) for cell in column.sample))
    known = [unit for unit in units if is_mass(unit) or is_volume(unit)]
    # One letter, such as L, may be a size or a code.
    if not (any(len(unit) > 1 for unit in known) or (known and has_word(column.header, "per", "quantity"))):
        return []
    if not amount.unit:
        return units
    is_comparable = is_mass if is_mass(amount.unit) else is_volume if is_volume(amount.unit) else None
    others = [unit for unit in known if is_comparable and is_comparable(unit) and unit != amount.unit]
    return [amount.unit, *others] if others else []


def _read_column_of_units(orders: Sheet) -> None:
    for column in orders.unread:
        if len(units := units_in(orders, column)) == 1:
            orders.columns["delivery"].unit = units[0]
            column.reason = "it gives the amounts their unit"


def may_be_money(amount: Column) -> bool:
    is_of_goods = has_word(amount.header, "delivery", "demand", "quantity", "weight") or measure_of(amount)
    return amount.rank != Rank.CHOSEN and has_word(amount.header, "amount") and not is_of_goods


def _has(sheet: Sheet, name: str, measure: str) -> bool:
    return any((column.field, column.measure) == (name, measure) for column in sheet.all_columns)


def _read_the_only_amounts(orders: Sheet) -> None:
    usual = [goods for goods in unread_goods(orders) if goods.is_usual and goods.column.distinct]
    for goods in usual:
        name = "pickup" if goods.direction == "pickup" else "delivery"
        if goods.measure == usual[0].measure and name not in orders.columns:
            goods.read_as(name, "no other column has amounts for the capacity to limit")
    # Some programs call what an order takes up its capacity.
    sizes = [column for column in orders.unread if has_word(column.header, "capacity") and mostly(column, is_number)]
    if len(sizes) == 1 and not usual:
        orders.read_as(sizes[0], "delivery", Rank.CELLS, "no other column has amounts for the capacity to limit")


def _match_main_capacity(orders: Sheet, fleet: Sheet, has_capacity: bool) -> None:
    amount = orders.columns.get("delivery") or orders.columns.get("pickup")
    ours = amount and measure_of(amount)
    holders = {goods.measure: goods for goods in unread_goods(fleet) if goods.is_usual}
    if "capacity" not in fleet.columns and not has_capacity:
        # With amounts in no stated measure, a lone capacity must be theirs.
        lone = next(iter(holders.values())) if len(holders) == 1 and amount and not ours else None
        if holder := holders.get(ours or "weight") or holders.get("weight") or lone:
            holder.read_as("capacity", "it is the vehicles' capacity for the orders' amounts")
    capacity = fleet.columns.get("capacity")
    theirs = capacity and measure_of(capacity)
    if not amount or not capacity or not theirs or ours == theirs:
        return
    alike = [goods for goods in unread_goods(orders) if goods.measure == theirs and goods.direction != "pickup"]
    if ours in holders and capacity.rank != Rank.CHOSEN:
        capacity.field = ""
        holders[ours].read_as("capacity", "it is in the measure of the orders' amounts")
    elif alike and amount.field == "delivery" and amount.rank < Rank.NAME:
        amount.field = ""
        alike[0].read_as("delivery", "it is in the measure of the vehicles' capacity")
    elif ours and {"weight", "volume"} & {ours, theirs} and not (amount.unit and capacity.unit):
        amount.problem = Finding.of(
            f"the orders' column {quote(amount.header)} and the vehicles' column {quote(capacity.header)} are in "
            "different measures; choose two that match, with ",
            *(Remedy("column", {"delivery": "HEADER"}), " or ", Remedy("column", {"capacity": "HEADER"})),
            kind="different_measures",
        )
