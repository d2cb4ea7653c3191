"""Servers and files that give no roads. These need no OSRM."""

import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest
import sdvrp_rs as sd
import town
from helpers import quick
from sdvrp_rs._roads import extract, server

STOPS = town.stops(A=(1, 1))
GOOD = {
    "code": "Ok",
    "distances": [[0, 900], [-0.1, 0]],
    "durations": [[0, 60], [0, 0]],
    "sources": [{"distance": 1}] * 2,
}


@pytest.fixture
def serve(monkeypatch):
    """Gives (status, body) answers in turn, or functions of the path, and repeats the last. None never answers."""
    monkeypatch.setattr(server, "PAUSES_SECONDS", (0, 0.01))
    monkeypatch.setattr(server, "TIME_OUT_SECONDS", 1)
    answers, asked = [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = answers[min(len(asked), len(answers) - 1)]
            status, body = answer(self.path) if callable(answer) else answer
            asked.append(self.path)
            if status is None:
                return time.sleep(1.5)
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            return self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        threading.Thread(target=mock.serve_forever, args=[0.01]).start()

        def serve(*given):
            answers.extend(given)
            return f"http://127.0.0.1:{mock.server_port}", asked

        yield serve
        mock.shutdown()


@pytest.mark.parametrize(
    ("answer", "message", "tries"),
    [
        ((503, b"busy"), "HTTP status 503", 3),
        ((None, b""), "did not answer within 1 s", 2),
        ((200, b"<html>Welcome"), "does not answer like OSRM", 1),
        ((302, b""), "HTTP status 302", 1),
        ((400, {"code": "NoSegment", "message": "no match"}), "refuses: 'NoSegment', 'no match'", 1),
        ((400, {"code": "TooBig"}), "even the smallest table", 2),
        ((200, GOOD | {"distances": [[0]]}), "makes no sense", 1),
        ((200, GOOD | {"durations": [[0, -900], [1, 0]]}), "makes no sense", 1),
        ((200, GOOD | {"durations": [[0, "soon"], [1, 0]]}), "makes no sense", 1),
        ((200, {"code": "Ok"}), "incomplete", 1),
    ],
)
def test_a_bad_answer_gets_a_clear_error_after_few_tries(serve, answer, message, tries):
    address, asked = serve(answer)
    with pytest.raises(sd.InputError, match=f"the OSRM server at {address} .*{message}"):
        sd.read(STOPS, capacity=1, roads=address)
    assert len(asked) == tries


def test_a_busy_moment_is_waited_out_and_a_later_failure_does_not_lose_the_map(serve, tmp_path):
    address, _ = serve((503, b""), (200, GOOD), (500, b""))
    plan = quick(sd.read(STOPS, capacity=1, roads=address))
    with pytest.warns(sd.InputWarning, match="straight lines"):
        plan.write(tmp_path / "plan.html")
    assert (plan.cost.total, (tmp_path / "plan.html").exists()) == (0.9, True)


def mainland_and_island(shore):
    """Roads are everywhere, but those east of the longitude `shore` are a small piece, which OSRM leaves if it can."""

    def answer(path):
        places, _, query = path.rpartition("/")[2].partition("?")
        points = [tuple(map(float, place.split(","))) for place in places.split(";")]
        is_one_piece = all(lon > shore for lon, _ in points)
        snapped = [(lon if is_one_piece else min(lon, shore), lat) for lon, lat in points]
        waypoints = [
            {"location": to, "distance": 1e5 * (at[0] - to[0])} for at, to in zip(points, snapped, strict=True)
        ]
        if "/route/" in path:
            return 200, {"code": "Ok", "routes": [{"geometry": {"coordinates": snapped}}]}
        sides = parse_qs(query.replace(";", ","))
        sources, targets = (
            list(map(int, sides.get(side, ["0"])[0].split(","))) for side in ("sources", "destinations")
        )
        metres = [[1e5 * abs(snapped[i][0] - snapped[j][0]) for j in targets] for i in sources]
        ends = {"sources": [waypoints[i] for i in sources], "destinations": [waypoints[j] for j in targets]}
        return 200, {"code": "Ok", "distances": metres, "durations": metres, "waypoints": waypoints} | ends

    return answer


def along_a_parallel(*longitudes):
    return [{"id": f"s{n}" if n else "depot", "lat": 47 + n / 1e4, "lon": lon} for n, lon in enumerate(longitudes)]


@pytest.mark.parametrize("size", [100, 101])
def test_a_stop_on_an_island_is_moved_in_one_way_whatever_its_block(serve, size):
    address, _ = serve(mainland_and_island(9.01))
    with pytest.warns(sd.InputWarning, match=f"do not join the rest.* 's{size - 1}' by 1.0 km"):
        instance = sd.read(along_a_parallel(*[9] * (size - 1), 9.02), roads=address)
    assert (instance.travel.distance[0, -1], instance.travel.distance[-1, 0]) == (1, 1)
    assert instance._roads.line(None, *instance.customers[-1:] * 2)[0][0] == 9.01
    with pytest.raises(sd.InputError, match=r"do not join the rest, by the distance to one that does: .* by 7.9 km"):
        sd.read(along_a_parallel(*[9] * (size - 1), 9.089), roads=address)


def test_a_whole_block_on_an_island_is_moved_if_any_stop_is_on_the_mainland(serve):
    address, _ = serve(mainland_and_island(9.01))
    with pytest.warns(sd.InputWarning, match="do not join the rest.* and 90 more"):
        assert sd.read(along_a_parallel(*[9.02] * 100, 9), roads=address).travel.distance[5, -1] == 1


def test_a_stop_with_no_road_is_named_and_a_slow_table_is_asked_for_in_parts(serve):
    refusal = {"code": "NoSegment", "message": "Could not find a matching segment for coordinate 1"}
    address, asked = serve((400, refusal), (None, b""), mainland_and_island(10))
    with pytest.raises(sd.InputError, match="'A' is off the map"):
        sd.read(STOPS, capacity=1, roads=address)
    assert sd.read(along_a_parallel(*[9] * 7, 9.01), roads=address).travel.distance[0, -1] == 1
    assert asked[2].count(",") < asked[1].count(",")


def test_a_server_that_is_down(serve):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(sd.InputError, match="cannot be reached"):
            sd.read(STOPS, capacity=1, roads=f"http://127.0.0.1:{unused.getsockname()[1]}")


def test_no_file_can_name_a_server(serve, save, tmp_path):
    address, asked = serve((200, GOOD))
    orders = [list(STOPS[1]), *(list(stop.values()) for stop in STOPS)]
    with pytest.raises(sd.InputError, match="may name an extract, but not a server"):
        sd.read(save(Orders=orders, Settings=[["roads", address]]), capacity=1)
    (tmp_path / "day.json").write_text(json.dumps({"roads": address}))
    with pytest.raises(sd.InputError, match="unknown field 'roads'"):
        sd.read(tmp_path / "day.json")
    assert not asked


def test_a_foreign_file_and_a_missing_extra_are_named(tmp_path, monkeypatch):
    (tmp_path / "town.osm").write_text("<html>Not found</html>")
    with pytest.raises(sd.InputError, match="not an OpenStreetMap extract"):
        sd.read(STOPS, capacity=1, roads=tmp_path / "town.osm")
    (tmp_path / "town.osm").write_text(town.osm(), encoding="utf-8")
    monkeypatch.setattr(extract, "find_spec", lambda _: None)
    with pytest.raises(sd.InputError, match="'roads' extra"):
        sd.read(STOPS, capacity=1, roads=tmp_path / "town.osm")
