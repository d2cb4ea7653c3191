"""What the board takes from the server's extract."""

import firm
import pytest
import sdvrp_rs as sd
from board_days import Day, entries_of

TOWN = {"west": 9.99, "south": 0.98, "east": 10.05, "north": 1.04}


def test_the_map_has_streets_their_names_and_the_river(server):
    properties = [
        feature["properties"]
        for feature in server.get("/api/map", params=TOWN).json()["features"]
        if feature["geometry"]["coordinates"]
    ]
    assert {"street", "river"} <= {own["kind"] for own in properties}
    assert [own["name"] for own in properties if "name" in own] == ["Brückenweg"]


def test_a_moved_place_has_the_same_roads_as_after_reading_the_day_afresh(monday, town_map, tmp_path, monkeypatch):
    monkeypatch.setenv("SDVRP_CACHE", str(town_map.parent / "cache"))
    monday.amend(*entries_of("places", "Inn", lat=1.02, lon=10.01)).raise_for_status()
    customers = [[row[0], 1.02, 10.01, *row[3:]] if row[0] == "Inn" else row for row in firm.customer_rows()]
    (tmp_path / "moved.xlsx").write_bytes(firm.whole(Customers=customers))
    afresh = sd.check(sd.read(tmp_path / "moved.xlsx", roads=town_map), monday.plan)
    assert monday.plan.distance == pytest.approx(afresh.distance)


@pytest.mark.parametrize("kind", ["pharmacy", "week"])
def test_an_example_can_be_planned_beside_another_regions_map(server, kind):
    day = Day.stored(server, server.post(f"/api/days/examples/{kind}").json()["id"])
    assert day.search("afresh").plan.routes
