"""The rules between orders, as tables and options state them."""

import io

import openpyxl
import pytest
import sdvrp_rs as sd
from helpers import on_a_line, quick, read_table, refusal_of

FLEET = [{"id": "Van 1", "driver": "Ana", "capacity": 9}, {"id": "Van 2", "driver": "Ben", "capacity": 9}]


def table(header, *cells):
    """A depot, and customers A, B, ... that each have these further cells."""
    rows = (f"{chr(65 + number)},{number + 1},0,1,{own}" for number, own in enumerate(cells))
    return "\n".join([f"id,x,y,delivery,{header}", "depot,0,0,,", *rows, ""])


def values(text, field, **options):
    return [getattr(customer, field) for customer in read_table(text, **{"capacity": 9} | options)[0].customers]


def kinds_of_warnings(text, **options):
    return [warning.kind for warning in read_table(text, **{"capacity": 9} | options)[1]]


@pytest.mark.parametrize(
    ("header", "cells", "field", "expected"),
    [
        ("Phase", ["First", "", "last", "-2", "3.0", "zuletzt"], "phase", [-1, 0, 1, -2, 3, 1]),
        ("Max ride", ["45", "1:30", "2 h", ""], "max_ride", [45, 90, 120, None]),
        ("Max ride time (h)", ["1.5"], "max_ride", [90]),
        ("Same route", ["North", "north", ""], "same_route", ["North", "North", None]),
        ("After orders", ["", "a", "A; B"], "after_orders", [(), ("A",), ("A", "B")]),
        ("Comes after", ["", "A"], "after_orders", [(), ("A",)]),
        ("Goods kind", ["Food", "FOOD"], "goods_kind", ["Food", "Food"]),
    ],
)
def test_a_column_states_its_rule(header, cells, field, expected):
    assert values(table(header, *cells), field) == expected


@pytest.mark.parametrize("header", ["Group", "Sequence", "Route", "Category", "Product type", "Predecessor"])
def test_a_column_that_only_looks_like_a_rule_is_none(header):
    instance, _ = read_table(table(header, "2", "1", "1"), capacity=9)
    assert instance.customers == read_table(table("", "", "", ""), capacity=9)[0].customers


def test_a_column_of_phases_is_announced():
    assert kinds_of_warnings(table("Phase", "2", "1")) == ["guessed_column"]


def test_first_and_last_under_another_header_stop_the_run():
    assert "which stops come first or last" in str(refusal_of(table("Sequence", "first", "", "last"), capacity=9))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("Phase", "first", "soon"), "row 4, column 'Phase': 'soon' is neither first, last nor a whole number"),
        (table("After orders", "", "Z"), "row 4, column 'After orders': in after_orders, 'Z' is no customer"),
        (table("After orders", "B", "A"), "column 'After orders': customer 'A': after_orders go in a circle"),
        (table("Preferred vehicles", "Zoe"), "'Zoe' is not on a sheet named Vehicles"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(text, words):
    assert words in str(refusal_of(text, capacity=9))


def test_an_order_may_come_after_a_name():
    text = table("name,After orders", "Fish and Chips,", "Inn,fish and chips")
    assert values(text, "after_orders") == [(), ("A",)]


def test_a_usual_driver_is_named_as_on_the_fleets_sheet():
    text = table("Usual driver", "ben", "Van 1; Van 2", "")
    assert values(text, "preferred_vehicles", vehicles=FLEET, unpreferred=5) == [("Van 2",), ("Van 1", "Van 2"), None]


@pytest.mark.parametrize(("price", "field"), [(None, "allowed_vehicles"), (5, "preferred_vehicles")])
def test_a_preferred_driver_binds_unless_another_has_a_price(price, field):
    assert values(table("Preferred driver", "Ben"), field, vehicles=FLEET, unpreferred=price) == [("Van 2",)]


@pytest.mark.parametrize(
    "stated",
    [
        "bleach/food; fish/food",
        "Bleach/Food, fish/food",
        "bleach, food; fish and food",
        ["bleach/food", ("fish", "food")],
    ],
)
def test_incompatible_kinds_are_pairs_in_any_case(stated):
    instance, _ = read_table(table("Product type", "bleach", "food", "fish"), capacity=9, incompatible=stated)
    assert instance.rules.incompatible == (("bleach", "food"), ("fish", "food"))


def test_three_kinds_are_no_pair():
    assert "two kinds of goods" in str(refusal_of(table("Goods kind", "a"), capacity=9, incompatible="a/b/c"))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (table("Goods kind", "bleach", "food"), {"incompatible": "blech/food"}, "did you mean 'bleach'"),
        (table("Goods kind", "bleach", "food", "blaech"), {"incompatible": "bleach/food"}, "'blaech' may share"),
        (table("Goods kind", "bleach", "food", "food."), {"incompatible": "bleach/food"}, "did you mean 'food'"),
        (table("Same route", "Grand", "Grnad"), {}, "only one order has the same_route 'Grand'"),
        (table("Goods kind", "bleach", "food"), {}, "may all share a trip"),
        (table("Usual driver", "Ben"), {"vehicles": FLEET, "capacity": None}, "count for nothing"),
    ],
)
def test_half_a_rule_gets_a_warning(text, options, words):
    _, said = read_table(text, **{"capacity": 9} | options)
    assert any(words in str(warning) for warning in said if warning.kind == "idle_rule")


def test_lines_with_two_kinds_of_goods_are_two_stops_that_another_comes_after():
    text = table("Goods kind,After orders", "bleach,", ",A") + "A,1,0,1,food,\n"
    assert values(text, "after_orders", incompatible="bleach/food") == [(), ("A", "A (2)"), ()]


def test_a_line_that_is_a_stop_for_its_kind_of_goods_keeps_what_it_leaves_blank():
    text = table("Goods kind,Ready,Due,Max ride,Phase", "bleach,10,50,30,first") + "A,,,1,food,,,,\n"
    _, second = read_table(text, capacity=9, incompatible="bleach/food")[0].customers
    assert (second.ready, second.due, second.max_ride, second.phase) == (10, 50, 30, -1)


@pytest.mark.parametrize("cell", ["food; flowers", "Flowers and Food", "flowers/food"])
def test_a_cell_with_two_kinds_of_goods_is_refused(cell):
    with pytest.raises(sd.InputError, match="lists several kinds"):
        values(table("Goods kind", "bleach", cell), "goods_kind", incompatible="bleach/food")


@pytest.mark.parametrize(("cells", "is_unsure"), [(["last", "2"], True), (["last", "0"], False), (["1", "2"], False)])
def test_last_beside_numbered_phases_gets_a_warning(cells, is_unsure):
    assert ("unsure_column" in kinds_of_warnings(table("First or last", *cells))) == is_unsure


def test_a_group_that_names_another_order_is_refused():
    with pytest.raises(sd.InputError, match="'B' is a customer"):
        values(table("Same route", "B", ""), "same_route")


def test_a_group_may_have_the_name_of_one_of_its_orders():
    assert values(table("Same route", "B", "B"), "same_route") == ["B", "B"]


def test_a_cell_that_says_no_names_no_group():
    assert values(table("Same route", "yes", "no", "n/a", "N"), "same_route") == ["yes", None, None, "N"]


def test_a_ride_limit_on_the_depot_alone_is_refused():
    with pytest.raises(sd.InputError, match="a depot has no max_ride"):
        values(table("Max ride", "").replace("depot,0,0,,", "depot,0,0,,20"), "max_ride")


def test_a_name_with_an_and_may_stand_in_a_list_of_earlier_orders():
    text = table("Name,After orders", "Bank,", "Fish and Chips,", "Shop,Fish and Chips; Bank")
    assert values(text, "after_orders")[2] == ("B", "A")


@pytest.mark.parametrize(("option", "expected"), [("c/d", (("a", "b"), ("c", "d"))), ([], ())])
def test_the_option_adds_incompatible_kinds_unless_it_is_empty(option, expected):
    kinds = ({"goods_kind": kind} for kind in "abcd")
    instance = sd.read(on_a_line(*kinds), incompatible="a/b")
    assert sd.read(instance, incompatible=option).rules.incompatible == expected


def test_settings_may_have_incompatible_kinds_in_several_cells_and_rows(tmp_path):
    workbook = openpyxl.Workbook()
    for row in table("Goods kind", *"abcd").splitlines():
        workbook.active.append(row.split(","))
    settings = workbook.create_sheet("Settings")
    settings.append(["incompatible", "a/b", "a/c", "pairs such as bleach/food"])
    settings.append(["incompatible", "c/d"])
    workbook.save(tmp_path / "orders.xlsx")
    assert sd.read(tmp_path / "orders.xlsx", capacity=9).rules.incompatible == (("a", "b"), ("a", "c"), ("c", "d"))


def test_lines_that_are_added_up_keep_the_shortest_ride():
    assert values(table("Max ride", "60") + "A,1,0,1,45\n", "max_ride") == [45]


def test_a_shipment_in_one_row_has_its_ride_limit_on_its_sender():
    assert values(table("Pickup x,Pickup y,Max ride", "5,5,30"), "max_ride") == [None, 30]


def test_both_ends_of_such_a_shipment_come_first():
    assert values(table("Pickup x,Pickup y,Phase", "5,5,first"), "phase") == [-1, -1]


def test_the_option_gives_a_shipment_one_ride_limit():
    instance = sd.read(on_a_line({"delivery": 0, "pickup": 1, "deliver_to": "B"}, {}), max_ride="0:40")
    assert [customer.max_ride for customer in instance.customers] == [40, None]


def test_an_order_is_left_out_with_a_cancelled_one_that_it_comes_after():
    assert values(table("Status,After orders", "cancelled,", ",A", ",B", ","), "id") == ["D"]


def test_an_order_book_keeps_the_rules():
    text = table("First or last,Same route,After orders,Goods kind,Max ride", "first,g,,food,50", ",g,A,bleach,")
    options = {"capacity": 9, "incompatible": "food/bleach"}
    stored = sd.read_orders(sd.read_orders(io.StringIO(text), **options).to_dict())
    assert stored.instance().to_dict() == read_table(text, **options)[0].to_dict()


@pytest.mark.filterwarnings("ignore::sdvrp_rs.InputWarning")
def test_leftovers_no_longer_name_an_order_that_was_served(sdvrp, tmp_path):
    (tmp_path / "orders.csv").write_text(table("After orders,due", ",", "A,0"))
    quick(sd.read(tmp_path / "orders.csv", capacity=9)).write(tmp_path / "plan.json")
    sdvrp("leftovers", tmp_path / "orders.csv", tmp_path / "plan.json", "--capacity", 9, "-o", tmp_path / "left.csv")
    left = sd.read(tmp_path / "left.csv", capacity=9, depot_at="0,0")
    assert [(own.id, own.after_orders) for own in left.customers] == [("B", ())]
