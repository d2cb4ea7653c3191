"""Stop lists of several days, after a dispatcher has edited them."""

import csv

import pytest
import sdvrp_rs as sd
from helpers import days_served, on_a_line, quick

pytestmark = pytest.mark.filterwarnings("ignore::sdvrp_rs.InputWarning")

MON, TUE, WED = DAYS = ("2026-03-02", "2026-03-03", "2026-03-04")
WEEK = on_a_line({}, {}, {}, {}, days=DAYS, van={"count": 2})
ROUTES = [(MON, 1, "AB"), (TUE, 2, "C"), (TUE, 1, "D")]
PLAN = sd.check(
    WEEK, sd.Plan(routes=[sd.Route(day=day, vehicle=van, visits=[*map(sd.Visit, own)]) for day, van, own in ROUTES])
)


def edited(path, plan=PLAN, without=(), **changes):
    """The stop list, with new cells in the rows of the customers that are named."""
    plan.write(path := path / "stops.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row | changes.get(row["customer"], {}) for row in csv.DictReader(file)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, [name for name in rows[0] if name not in without], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path


def routes_in(path):
    routes = sd.check(WEEK, path).routes
    return sorted((route.day, route.vehicle, "".join(visit.customer for visit in route.visits)) for route in routes)


@pytest.mark.parametrize("without", [(), ("record",)])
def test_a_row_with_another_route_takes_its_day(tmp_path, without):
    path = edited(tmp_path, without=without, B={"route": "2"})
    assert routes_in(path) == [(MON, 1, "A"), (TUE, 1, "D"), (TUE, 2, "BC")]


@pytest.mark.parametrize("day", [TUE, "Tue", "03/03/2026", "tuesday"])
def test_a_row_with_another_day_goes_to_its_vehicles_route_on_that_day(tmp_path, day):
    assert routes_in(edited(tmp_path, B={"day": day})) == [(MON, 1, "A"), (TUE, 1, "BD"), (TUE, 2, "C")]


def test_a_row_gets_a_route_of_its_own_on_a_day_without_one(tmp_path):
    assert (WED, 1, "A") in routes_in(edited(tmp_path, A={"day": WED}))


def test_a_whole_route_moves_to_another_day(tmp_path):
    assert (WED, 1, "AB") in routes_in(edited(tmp_path, A={"day": WED}, B={"day": WED}))


def test_a_day_and_a_route_that_disagree_are_refused(tmp_path):
    with pytest.raises(sd.InputError, match=r"row 3.*route 2 is on Tue"):
        routes_in(edited(tmp_path, B={"day": WED, "route": "2"}))


def test_an_unknown_day_is_a_broken_rule(tmp_path):
    assert "'Funday'" in sd.check(WEEK, edited(tmp_path, C={"day": "Funday"})).violations[0].message


def test_each_day_may_number_its_routes_from_one(tmp_path):
    (tmp_path / "stops.csv").write_text("day,route,customer\nMon,1,A\nMon,1,B\nTue,1,C\nTue,2,D\n")
    assert [(day, own) for day, _, own in sorted(routes_in(tmp_path / "stops.csv"), key=lambda route: route[2])] == [
        (MON, "AB"),
        (TUE, "C"),
        (TUE, "D"),
    ]


def test_a_past_day_stays_through_a_second_list(tmp_path):
    on_tuesday = quick(WEEK, initial=edited(tmp_path), now="Tue 0")
    on_wednesday = quick(WEEK, initial=edited(tmp_path, on_tuesday), now="Wed 0")
    assert days_served(on_wednesday) == {"A": [MON], "B": [MON], "C": [TUE], "D": [TUE]}


def test_what_is_done_cannot_change_its_day(tmp_path):
    on_tuesday = quick(WEEK, initial=PLAN, now="Tue 0")
    with pytest.raises(sd.InputError, match="done already"):
        routes_in(edited(tmp_path, on_tuesday, A={"day": WED}, B={"day": WED}))


def test_a_routes_only_stop_joins_its_vehicles_route_on_its_new_day(tmp_path):
    assert routes_in(edited(tmp_path, D={"day": MON})) == [(MON, 1, "ABD"), (TUE, 2, "C")]


def test_a_dispatchers_own_column_of_days_leaves_the_list_of_one_day_as_it_is():
    day = on_a_line({}, {})
    records = [record | {"day": name} for record, name in zip(quick(day).to_records(), DAYS, strict=False)]
    assert len(sd.check(day, records).routes) == 1
