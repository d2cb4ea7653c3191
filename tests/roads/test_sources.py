"""Which server or extract routes each profile. These need no OSRM."""

import json
import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest
import sdvrp_rs as sd
import town
from helpers import quick
from serving import Server

HOME, THERE, AT_SEA = [10.0, 1.0], [10.01, 1.0], [20.0, 1.0]


def handler_for(seconds):
    """An OSRM server on which every leg takes so long, and that has no road at sea."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path, _, query = self.path.partition("?")
            points = [list(map(float, point.split(","))) for point in path.rpartition("/")[2].split(";")]
            asked = parse_qs(query, separator="&")
            rows, columns = (
                [points[int(n)] for n in asked[name][0].split(";")] for name in ("sources", "destinations")
            )
            table = [[seconds if a != b else 0 for b in columns] for a in rows]
            body = {"code": "Ok", "durations": table, "distances": table, "sources": [{"distance": 1}] * len(rows)}
            if AT_SEA in points:
                body = {"code": "NoSegment", "message": f"No segment for coordinate {points.index(AT_SEA)}"}
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        def log_message(self, *_):
            pass

    return Handler


@pytest.fixture(scope="module")
def servers():
    """By the seconds of a leg, an address."""
    with ExitStack() as stack:
        addresses = {}
        for seconds in (60, 180):
            mock = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler_for(seconds)))
            threading.Thread(target=mock.serve_forever, args=[0.01]).start()
            stack.callback(mock.shutdown)
            addresses[seconds] = f"http://127.0.0.1:{mock.server_port}"
        yield addresses


def problem(profile, *locations):
    jobs = [{"id": number, "location": location} for number, location in enumerate(locations or [THERE], 1)]
    return {"vehicles": [{"id": 1, "start": HOME, "profile": profile}], "jobs": jobs}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("profile", "seconds"), [("car", 60), ("auto", 60), ("Bike", 180), ("cycling-road", 180)])
def test_a_profile_takes_the_server_that_is_named_for_its_vehicle(servers, profile, seconds):
    instance = sd.read(problem(profile), roads={"car": servers[60], "bike": servers[180]})
    assert quick(instance).routes[0].driving == seconds


@pytest.mark.parametrize("profile", ["bike", "driving-hgv", "tuk-tuk"])
def test_one_without_a_server_gets_a_cars_times_and_a_warning(servers, profile):
    with pytest.warns(sd.InputWarning, match=f"the profile '{profile}' gets a car's times"):
        instance = sd.read(problem(profile), roads=[servers[60], f"foot={servers[180]}"])
    assert quick(instance).routes[0].driving == 60


def test_with_no_server_for_it_nor_for_a_car_it_is_refused(servers):
    with pytest.raises(sd.InputError, match="names nothing for the profile 'truck'"):
        sd.read(problem("truck"), roads={"foot": servers[60]})


def test_our_own_instances_may_name_any_profile_that_has_a_server(servers):
    depot, customer = town.stops(A=(1, 1))
    fleet = [{"id": "van", "capacity": 1}, {"id": "float", "capacity": 1, "profile": "milk-float"}]
    content = {"depots": [depot], "customers": [customer], "vehicle_types": fleet}
    travel = sd.read(content, roads=[servers[60], f"milk-float={servers[180]}"]).travel
    assert [own.duration[0, 1] for own in (travel, travel.profiles["milk-float"])] == [1, 3]


def test_a_job_that_a_server_finds_no_road_near_is_left_out(servers):
    plan = quick(sd.read(problem("car", AT_SEA, THERE), roads=servers[60]))
    assert [(entry.customer, entry.reason.partition(":")[0]) for entry in plan.skipped] == [
        ("job 1", "it is off the map")
    ]


def test_the_service_routes_by_profile_and_puts_warnings_in_vrooms_answer(servers, tmp_path):
    with Server(tmp_path / "data", "--roads", servers[60], "--roads", f"truck={servers[180]}") as server:
        lorry, bicycle = (server.post("/vroom", problem(name)).json() for name in ("driving-hgv", "bike"))
    assert lorry["summary"]["duration"] == 180
    assert "warnings" not in lorry
    assert "gets a car's times" in bicycle["warnings"][0]
