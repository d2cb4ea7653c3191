"""What the board's database takes, and that of the released version."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from board_days import CAPACITY, SCREENS, Day
from helpers import CASES
from sdvrp_rs._service import database
from serving import Server

MANY_STOPS = "id,x,y,delivery\ndepot,0,0,\n" + "".join(f"C{n},{n % 20 * 3},{n // 20 * 5},1\n" for n in range(200))
FIVE_STOPS_EACH = CAPACITY | {"value": "5"}


def stored_bytes(server):
    with closing(sqlite3.connect(server.data / database.FILE_NAME)) as stored:
        return stored.execute("SELECT sum(length(content)) FROM pieces").fetchone()[0] or 0


def test_an_edit_stores_only_the_routes_that_it_changes(server):
    day, empty = Day(server, MANY_STOPS, FIVE_STOPS_EACH), stored_bytes(server)
    day.search("afresh")
    planned = stored_bytes(server)
    day.change("edits", action="move", route=1, position=0, to_route=2).raise_for_status()
    assert 0 < stored_bytes(server) - planned < (planned - empty) / 10


def test_forty_drivers_who_report_at_once_lose_nothing(server):
    day = Day(server, MANY_STOPS, FIVE_STOPS_EACH).search("afresh")
    routes = day.plan.routes[:40]

    def drive(driver, route):
        for visit in route.visits:
            driver("POST", "/api/driver/reports", customer=visit.customer, outcome="done").raise_for_status()

    with ThreadPoolExecutor(40) as pool:
        list(pool.map(drive, list(map(day.driver, routes)), routes))
    done = {row["customer"] for row in day.actuals if row["outcome"] == "done"}
    assert done == {visit.customer for route in routes for visit in route.visits}


@pytest.fixture
def released(tmp_path):
    """By name: a day that is under way and has a proposal, one that has a speed of 0, and one with no plan."""
    (tmp_path / "data").mkdir()
    shutil.copy(CASES / "released" / "schema-1-days.sqlite3", tmp_path / "data" / database.FILE_NAME)
    with Server(tmp_path / "data") as server:
        yield {
            day["name"].removesuffix(".csv"): Day.stored(server, day["id"]) for day in server.get("/api/days").json()
        }
    assert "Traceback" not in server.output


def test_a_released_day_goes_on_with_its_proposal_its_reports_and_its_versions(released):
    day = released["running"]
    assert day.plan.cost.total == pytest.approx(275.149933)
    assert [visit.customer for visit in day.plan.routes[0].visits] == ["B", "N", "C", "B", "A"]
    assert "only a proposal" in day.text("plan")
    day.change("history/accept").raise_for_status()
    assert [(row["customer"], row["actual_leave"]) for row in day.actuals[:2]] == [("B", "09:00"), ("N", "10:00")]
    assert all(day.text(screen) for screen in SCREENS)
    assert day.boxes("fleet")["Trips a day"]["value"] == "2"
    day.change("history/undo").raise_for_status()
    assert day.plan.cost.total == pytest.approx(275.149933)


def test_a_released_day_with_a_bad_value_can_be_mended_and_followed(released):
    day = released["broken"]
    assert "cannot be planned yet" in day.text("orders")
    day.amend({"part": "options", "name": "speed", "value": ""}).raise_for_status()
    day.server.post(f"{day.path}/remember").raise_for_status()
    day.report("A", outcome="failed").raise_for_status()
    assert [v.customer for v in Day(day.server, b"", remember=True).search("afresh").plan.routes[0].visits] == ["A"]
