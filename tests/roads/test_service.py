"""The service on the roads of an invented town. Skipped without the roads extra, unless SDVRP_REQUIRE_ROADS is set."""

import os
import socket
from importlib import import_module

import openrouteservice
import pytest
import town
from serving import Server

(import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
DEPOT, ACROSS = town.stops(across=(3, 0))
INSTANCE = {"depots": [DEPOT], "customers": [ACROSS], "vehicle_types": [{"id": "van", "capacity": 1}]}
HOME, THERE = ([stop["lon"], stop["lat"]] for stop in (DEPOT, ACROSS))
PROBLEM = {"vehicles": [{"id": 1, "start": HOME}], "jobs": [{"id": 1, "location": THERE}]}
BY_THE_BRIDGE_KM = 7 * 1.109


@pytest.fixture(scope="module")
def server(tmp_path_factory, town_map):
    folder = tmp_path_factory.mktemp("service")
    with Server(folder / "data", "--roads", town_map, SDVRP_CACHE=str(town_map.parent / "cache")) as server:
        yield server


def test_coordinates_are_enough_and_give_geometry(server):
    kinds = openrouteservice.optimization
    client = openrouteservice.Client(key=server.token, base_url=f"{server.url}/vroom")
    found = client.optimization([kinds.Job(1, THERE)], [kinds.Vehicle(1, start=HOME)], geometry=True)["routes"][0]
    line = openrouteservice.convert.decode_polyline(found["geometry"])["coordinates"]
    assert (line[0], line[-1], max(lat for _, lat in line)) == (HOME, THERE, town.place(2, 2)["lat"])
    assert found["distance"] == pytest.approx(1000 * BY_THE_BRIDGE_KM, rel=0.01)


def test_an_instance_gets_the_roads_unless_it_has_matrices(server):
    costs = [
        server.post("/api/solve", INSTANCE | parts, iterations=10).json()["cost"]["total"]
        for parts in ({}, {"travel": {"distance": [[0, 1], [1, 0]]}})
    ]
    assert costs == pytest.approx([2 * BY_THE_BRIDGE_KM, 2], rel=0.01)


def test_a_request_cannot_name_a_profile_script(server):
    van = {"profile": "own.lua"}
    answers = (
        server.post("/api/solve", INSTANCE | {"vehicle_types": [INSTANCE["vehicle_types"][0] | van]}),
        server.post("/vroom", PROBLEM | {"vehicles": [PROBLEM["vehicles"][0] | van]}),
    )
    assert [(answer.status_code, "is a program" in answer.text) for answer in answers] == [(422, True), (400, True)]


def test_a_road_server_that_is_down_is_not_the_callers_fault(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with Server(tmp_path / "data", "--roads", f"http://127.0.0.1:{closed.getsockname()[1]}") as server:
            answer = server.post("/vroom", PROBLEM)
            assert (answer.status_code, answer.json()["code"]) == (500, 3)
            assert server.post("/api/solve", INSTANCE).status_code == 502
