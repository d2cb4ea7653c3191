import csv
import json
import re
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
import sdvrp_rs as sd
import vrplib
from generate import random_instance
from helpers import CASES, ORDER_OPTIONS, ORDERS, on_a_line, quick

INSTANCE = sd.read(ORDERS, **ORDER_OPTIONS)
PLAN = quick(INSTANCE)
HOSTILE = ["=1+1", "'=quoted", "@SUM(A1)", "<script>alert(1)</script>", "\x1b[31m[bold]red", "<r>x</r>", "$\\frac$"]


def hostile_plan():
    instance = on_a_line(*[{}] * len(HOSTILE), name=HOSTILE[-1])
    return quick(
        replace(
            instance,
            customers=[replace(c, id=text, name=text) for c, text in zip(instance.customers, HOSTILE, strict=True)],
        )
    )


@pytest.mark.parametrize("extension", ["sol", "csv", "xlsx"])
@pytest.mark.parametrize("seed", range(25))
def test_a_plan_read_back_is_the_same_plan(tmp_path, extension, seed):
    instance = random_instance(seed)
    plan = quick(instance, iterations=200)
    plan.write(tmp_path / f"plan.{extension}")
    assert set(sd.check(instance, sd.read_plan(tmp_path / f"plan.{extension}")).routes) == set(plan.routes)


def test_vrplib_reads_our_sol_files(tmp_path):
    PLAN.write(tmp_path / "plan.sol")
    solution, nodes = (
        vrplib.read_solution(tmp_path / "plan.sol"),
        {c.id: n for n, c in enumerate(INSTANCE.customers, 1)},
    )
    assert solution["routes"] == [[nodes[visit.customer] for visit in route.visits] for route in PLAN.routes]
    assert solution["cost"] == pytest.approx(PLAN.cost.total)


def test_files_of_format_version_1_still_open():
    plan = sd.read_plan(CASES / "released" / "plan-v1.json")
    checked = sd.check(sd.read(CASES / "released" / "instance-v1.json"), plan)
    assert checked.cost.total == pytest.approx(plan.cost.total)
    assert [entry.customer for entry in checked.unserved] == [entry.customer for entry in plan.unserved] != []


@pytest.mark.parametrize("source", ["instance-day.json", "wholesaler-day.xlsx"])
@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol"])
def test_files_with_a_working_days_fields_still_open(source, extension):
    instance, stated = sd.read(CASES / "released" / source), sd.read_plan(CASES / "released" / "plan-day.json")
    checked = sd.check(instance, path := CASES / "released" / f"plan-day.{extension}")
    assert (checked.feasible, checked.cost.total) == (True, pytest.approx(stated.cost.total))
    later = sd.solve(instance, initial=path, now="10:00", iterations=100, threads=1)
    begun = [
        {(v.customer, round(v.start)) for r in p.routes for v in r.visits if v.start < 600} for p in (stated, later)
    ]
    assert (later.feasible, begun[1]) == (True, begun[0] or None)


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol"])
def test_files_with_traffic_rests_and_the_days_record_still_open(extension):
    stated = sd.read_plan(CASES / "released" / "plan-traffic.json")
    instance = sd.read(CASES / "released" / "instance-traffic.json")
    checked = sd.check(instance, CASES / "released" / f"plan-traffic.{extension}")
    assert checked.feasible
    assert checked.now == stated.now == 600
    assert checked.cost.total == pytest.approx(stated.cost.total)
    assert [len(route.rests) for route in checked.routes] == [len(route.rests) for route in stated.routes]


def test_a_dispatchers_edits_are_read_back(tmp_path):
    instance = on_a_line({"x": 1}, {"x": 2}, {"x": 3})
    quick(instance).write(tmp_path / "stops.csv")
    header, *rows = csv.reader((tmp_path / "stops.csv").read_text(encoding="utf-8-sig").splitlines())
    rows.sort(key=lambda row: row[2], reverse=True)
    rows[1][0] = "2"
    (tmp_path / "stops.csv").write_text("".join(";".join(row) + "\n" for row in [header, *rows]))
    checked = sd.check(instance, sd.read_plan(tmp_path / "stops.csv"))
    assert ([[visit.customer for visit in route.visits] for route in checked.routes], checked.cost.total) == (
        [["C", "A"], ["B"]],
        10,
    )
    assert quick(instance, initial=tmp_path / "stops.csv").cost.total == 6


@pytest.mark.parametrize("point", [b"", b".0"])
def test_ids_that_a_spreadsheet_took_for_numbers_are_still_found(tmp_path, point):
    PLAN.write(tmp_path / "stops.csv")
    saved = re.sub(rb"(?<=[,\n])0*(\d+)(?=,)", rb"\g<1>" + point, (tmp_path / "stops.csv").read_bytes())
    assert b",7" + point + b"," in saved
    (tmp_path / "stops.csv").write_bytes(saved)
    assert sd.check(INSTANCE, sd.read_plan(tmp_path / "stops.csv")) == PLAN


def test_users_text_stays_text(tmp_path):
    plan = hostile_plan()
    for extension in ("csv", "xlsx", "html", "svg"):
        plan.write(tmp_path / f"plan.{extension}")
    cells = [
        cell for row in csv.reader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()) for cell in row
    ]
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    assert {cell.data_type for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Stops"] for cell in row} == {
        "s",
        "n",
    }
    assert "<script>alert" not in (tmp_path / "plan.html").read_text(encoding="utf-8") + plan._repr_html_()
    assert "\\x1b[31m[bold]red" in str(plan)
    assert "\x1b" not in str(plan)
    for extension in ("csv", "xlsx"):
        assert sd.check(plan.instance, sd.read_plan(tmp_path / f"plan.{extension}")) == plan


def test_geojson_is_longitude_first_and_cut_at_the_antimeridian(tmp_path):
    quick(
        sd.read([{"id": "depot", "lat": 10, "lon": 179}, {"id": "A", "lat": 12, "lon": -179, "demand": 1}], capacity=1)
    ).write(tmp_path / "plan.geojson")
    route, depot, visit = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert route["geometry"]["coordinates"] == [
        [[179, 10], [180, 11]],
        [[-180, 11], [-179, 12], [-180, 11]],
        [[180, 11], [179, 10]],
    ]
    assert (depot["geometry"], visit["properties"]["customer"]) == ({"type": "Point", "coordinates": [179, 10]}, "A")


def test_plots(tmp_path):
    assert len(PLAN.plot().axes[0].lines) == len(PLAN.routes)
    PLAN.write(tmp_path / "plan.png")
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_records_make_a_frame():
    frame = pd.DataFrame(PLAN.to_records())
    assert frame.groupby("customer").delivery.sum().to_dict() == {
        customer.id: customer.delivery for customer in INSTANCE.customers
    }


def test_a_plan_without_an_instance_says_how_to_get_one(tmp_path):
    PLAN.write(tmp_path / "plan.json")
    with pytest.raises(sd.InputError, match=r"check\(instance, plan\)"):
        sd.read_plan(tmp_path / "plan.json").write(tmp_path / "plan.html")
