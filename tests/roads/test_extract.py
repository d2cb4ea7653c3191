"""The real OSRM on an invented town. Skipped without the roads extra, unless SDVRP_REQUIRE_ROADS is set."""

import gc
import json
import os
import pickle
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import sdvrp_rs as sd
import town
from helpers import quick
from sdvrp_rs._roads import extract

osrm = (import_module if os.environ.get("SDVRP_REQUIRE_ROADS") else pytest.importorskip)("osrm")
STOPS = town.stops(west=(0, 1), east=(1, 1), across=(3, 0))
UNIT_KM = 1.109


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.osm"
    path.write_text(town.osm(), encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SDVRP_CACHE", str(path.parent / "cache"))
        yield path


@pytest.fixture
def new_cache(roads, tmp_path, monkeypatch):
    monkeypatch.setenv("SDVRP_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def read(roads, stops=STOPS, **options):
    return sd.read(stops, capacity=9, roads=roads, **options)


def test_distances_keep_to_one_way_streets_and_the_bridge(roads):
    units = read(roads).travel.distance / UNIT_KM
    assert (units[1, 2], units[2, 1], units[0, 3]) == pytest.approx((1, 3, 7), rel=0.01)


def test_each_type_has_its_own_roads_and_a_saved_instance_needs_none(roads, tmp_path):
    own = tmp_path / "slow.lua"
    car = (Path(osrm.__file__).parent / "share" / "profiles" / "car.lua").read_text()
    own.write_text(car.replace("residential     = 25", "residential     = 5"))
    profiles = {"van": None, "bike": "bicycle", "walker": "foot", "float": str(own)}
    day = sd.read(STOPS, capacity=9, speed=1)
    with pytest.raises(sd.InputError, match="profile 'bicycle' is no entry"):
        replace(day, vehicle_types=[sd.VehicleType("bike", capacity=9, profile="bicycle")])
    day.write(tmp_path / "day.json")
    content = json.loads((tmp_path / "day.json").read_text())
    content["vehicle_types"] = [{"id": name, "capacity": 9, "profile": profile} for name, profile in profiles.items()]
    (tmp_path / "day.json").write_text(json.dumps(content))
    instance = sd.read(tmp_path / "day.json", roads=roads)
    travel = instance.travel
    assert travel.profiles["bicycle"].distance[0, 3] == pytest.approx(3 * UNIT_KM, rel=0.01)
    assert travel.profiles[str(own)].duration[0, 1] == pytest.approx(5 * travel.duration[0, 1], rel=0.02)
    assert quick(instance).routes[0].vehicle_type in ("bike", "walker")
    instance.write(tmp_path / "anywhere.json")
    assert sd.read(tmp_path / "anywhere.json") == instance == pickle.loads(pickle.dumps(instance))


def test_a_workbook_may_name_an_extract_beside_it_but_no_program(roads, save, tmp_path):
    (tmp_path / "town.osm").write_bytes(roads.read_bytes())
    orders = [list(STOPS[1]), *(list(stop.values()) for stop in STOPS)]

    def with_profile(name):
        fleet = [["type", "capacity", "profile", "speed_factor"], ["van", 9, name, 0.5]]
        return sd.read(save(Orders=orders, Vehicles=fleet, Settings=[["roads", "town.osm"]]))

    instance = with_profile("Bike")
    first = sd.check(instance, sd.Plan(routes=[sd.Route(visits=[sd.Visit("across")])])).routes[0]
    assert first.distance == pytest.approx(6 * UNIT_KM, rel=0.01)
    assert first.visits[0].arrival == pytest.approx(2 * instance.travel.duration[0, 3])
    with pytest.raises(sd.InputError, match="is a program"):
        with_profile("mine.lua")
    with pytest.raises(sd.InputError, match="did you mean 'bicycle'"):
        with_profile("bicycel")


def test_an_island_is_no_road(roads):
    (entry,) = quick(read(roads, town.stops(near=(1, 1), island=(2.5, -3)))).unserved
    assert (entry.customer, entry.proven, "no road" in entry.reason) == ("island", True, True)


def test_a_small_island_beside_a_large_network_gets_a_warning(roads, tmp_path):
    (tmp_path / "large.osm").write_text(town.osm(padding=600), encoding="utf-8")
    with pytest.warns(sd.InputWarning, match="do not join the rest.*'island' by 3.3 km"):
        read(tmp_path / "large.osm", town.stops(island=(2, -3)))


def test_stops_away_from_the_roads(roads):
    with pytest.warns(sd.InputWarning, match="far from any road.*'farm' by 2.2 km"):
        read(roads, town.stops(farm=(-2, 1)))
    with pytest.raises(sd.InputError, match=r"off the map.*'abroad' by 7\d\.\d km"):
        read(roads, town.stops(abroad=(-68, 1)))


def test_maps_follow_the_streets(roads, tmp_path):
    plan = quick(read(roads, town.stops(across=(3, 0))))
    for name in ("plan.html", "plan.geojson"):
        plan.write(tmp_path / name)
    line = np.array(json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]["coordinates"])
    assert np.hypot(*np.diff(line, axis=0).T).sum() * 100 * UNIT_KM == pytest.approx(plan.routes[0].distance, rel=0.01)
    report = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert all(part in report for part in ('class="street river"', 'class="street street"', "© OpenStreetMap"))
    (axes,) = plan.plot().axes
    assert axes.lines[0].get_ydata().max() == pytest.approx(2 * UNIT_KM, rel=0.01)


def as_pbf(roads, path):
    osmium = import_module("osmium")
    with osmium.SimpleWriter(str(path)) as writer:
        for item in osmium.FileProcessor(str(roads)):
            writer.add(item)
    return path.read_bytes()


def test_the_format_is_found_from_the_content(roads, tmp_path):
    (tmp_path / "download").write_bytes(as_pbf(roads, tmp_path / "town.osm.pbf"))
    assert read(tmp_path / "download") == read(roads)


@pytest.mark.parametrize("name", ["cut.osm", "cut.osm.pbf", "empty.osm"])
def test_a_cut_or_empty_extract_is_refused_and_leaves_nothing(roads, new_cache, tmp_path, name):
    whole = as_pbf(roads, tmp_path / "town.osm.pbf") if name.endswith("pbf") else roads.read_bytes()
    (tmp_path / name).write_bytes(b'<osm version="0.6"></osm>' if name == "empty.osm" else whole[:-50])
    with pytest.raises(sd.InputError, match="cut short, damaged or without roads"):
        read(tmp_path / name)
    assert not list(new_cache.iterdir())


@pytest.mark.parametrize(
    ("mishap", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space"), sd.InputError)]
)
def test_a_build_that_stops_halfway_leaves_nothing(roads, new_cache, monkeypatch, mishap, raised):
    real = extract._run

    def run(tool, *arguments):
        if tool == "customize":
            raise mishap
        return real(tool, *arguments)

    monkeypatch.setattr(extract, "_run", run)
    with pytest.raises(raised):
        read(roads)
    assert not list(new_cache.iterdir())


def test_two_runs_at_once_share_one_graph_which_is_rebuilt_only_if_damaged(roads, new_cache):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(read, [roads, roads])
    (graph,) = new_cache.iterdir()
    built = (graph / "map.osrm.mldgr").stat().st_mtime_ns
    assert first == second == read(roads)
    assert (graph / "map.osrm.mldgr").stat().st_mtime_ns == built
    # Windows lets nobody change a graph that is in use, and a pickled instance has let go of its roads.
    first = second = pickle.loads(pickle.dumps(first))
    gc.collect()
    (graph / "map.osrm.mldgr").write_bytes(b"")
    assert (read(roads), list(new_cache.iterdir())) == (first, [graph])


def test_a_real_server_with_a_small_table_limit_gives_the_same_roads(roads, new_cache, tmp_path):
    stops = town.stops(**{f"c{n}": (n % 5, n % 3) for n in range(1, 10)}, island=(2.5, -3))
    expected = read(roads, stops)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = ["--ip", "127.0.0.1", "--port", str(port), "--algorithm", "MLD", "--max-table-size", "5"]
    program = Path(osrm.__file__).parent / "bin" / ("osrm-routed.exe" if sys.platform == "win32" else "osrm-routed")
    # On Windows, its DLLs are beside the package.
    environment = os.environ | {"PATH": f"{program.parents[2] / 'osrm_bindings.libs'}{os.pathsep}{os.environ['PATH']}"}
    command = [program, *options, next(new_cache.iterdir()) / "map.osrm"]
    server = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)
    try:
        while server.poll() is None and not is_listening(port):
            time.sleep(0.05)
        served = read(f"http://127.0.0.1:{port}", stops)
        for instance, name in ((served, "served"), (expected, "local")):
            quick(instance).write(tmp_path / f"{name}.geojson")
    finally:
        server.kill()
        server.wait()
    assert served == expected
    assert (tmp_path / "served.geojson").read_text() == (tmp_path / "local.geojson").read_text()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_the_cache_may_be_in_a_folder_with_spaces_and_any_letters(roads, tmp_path, monkeypatch):
    expected = read(roads)
    monkeypatch.setenv("SDVRP_CACHE", str(tmp_path / "Łukasz 的 cache"))
    (copy := tmp_path / "Łódź.osm").write_bytes(roads.read_bytes())
    assert read(copy) == expected
    assert [path.name[:5] for path in (tmp_path / "Łukasz 的 cache").iterdir()] == ["graph"]
