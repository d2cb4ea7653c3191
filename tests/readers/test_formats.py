"""Benchmark formats and JSON. The samples are our own."""

import random

import numpy as np
import pytest
import sdvrp_rs as sd
from helpers import CASES, ORDER_OPTIONS, quick
from hypothesis import given
from hypothesis import strategies as st

WANG_CHEN = """tiny
CUSTOMER VEHICLE
NUMBER NUMBER CAPACITY
 2 3 50
CUSTOMER
CUST NO. XCOORD. YCOORD. DDEMAND PDEMAND READY TIME DUE DATE SERVICE TIME
 0 0 0 0 0 0 200 0
 1 3 4 10 20 5 50 2
 2 6 8 5 0 0 90 2
"""
DIMACS = "2 10\n6 7\n0 0\n1 1\n2 2\n"
LIU = """NAME : tiny
DIMENSION : 2
VEHICLES : 4
DISPATCHINGCOST : 300
UNITCOST : 0.5
CAPACITY : 2.5
NODE_SECTION
0,0,0,0,960,0
1,0.25,0.5,210,240,30
DISTANCETIME_SECTION
1,0,80,9
0,1,100,12
DEPOT_SECTION
0
"""
FLEET = """DIMENSION: 4
VEHICLES: 3
VEHICLES_MAX_DURATION: 99
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 50 0
3 2 0
4 47 0
PICKUP_AND_DELIVERY_SECTION
1 0 0 500 0 0 0
2 0 0 500 0 0 0
3 0 5 60 1 2 3
4 0 0 70 1 4 0
PRIZE_SECTION
1 0
2 0
3 40
4 50
CAPACITY_SECTION
1 10
2 20
3 10
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
DEPOT_SECTION
1
2
-1
EOF
"""
JSON = (CASES / "whole-model-1.json").read_text()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / "sample"

    def read(content, reader=sd.read, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path, **options)

    return read


def test_wang_and_chen(read):
    instance = read(WANG_CHEN)
    assert instance.customers[0] == sd.Customer("1", x=3, y=4, delivery=10, pickup=20, ready=5, due=50, service_time=2)
    assert (instance.vehicle_types, instance.rules.split) == (
        (sd.VehicleType("1", count=3, capacity=50, fixed_cost=2000),),
        False,
    )


def test_dimacs_rounds_and_takes_shortcuts(read):
    # The direct leg to customer 2 rounds to 3, but the way past customer 1 is 1 + 1.
    assert quick(read(DIMACS)).cost.total == 6


def test_liu_tang_and_yao(read):
    instance = read(LIU)
    assert (instance.travel.distance.tolist(), instance.travel.duration.tolist()) == (
        [[0, 100], [80, 0]],
        [[0, 12], [9, 0]],
    )
    assert (instance.customers[0].pickup, quick(instance).cost.total) == (0.5, 390)


def test_vrplib_fleets_depots_and_prizes(read):
    instance = read(FLEET)
    assert instance.customers[0] == sd.Customer(
        "3", x=2, y=0, ready=5, due=60, service_time=1, pickup=2, delivery=3, skip_cost=40
    )
    assert [(v.id, v.count, v.capacity, v.depot, v.max_duration) for v in instance.vehicle_types] == [
        ("1", 2, 10, "1", 99),
        ("2", 1, 20, "2", 99),
    ]
    checked = sd.check(instance, read("Route #1:\nRoute #2: 3\nRoute #3: 2\nCost 10\n", sd.read_plan))
    assert ([route.vehicle_type for route in checked.routes], checked.cost.total) == (["2", "1"], 10)


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
    ],
)
def test_triangular_matrices(read, layout, values):
    text = (
        (CASES / "files" / "matrix-wrapped.vrp")
        .read_text()
        .replace("LOWER_ROW", layout)
        .replace("10 20 30 21\n31 1", values)
    )
    assert np.array_equal(read(text).travel.distance, [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


def test_a_dimacs_solution_is_read_with_its_amounts(read):
    plan = read("Route 1: 0 - 1 ( 3 ) - 2 ( 7 ) - 0\nRoute 2: 0 - 1 ( 3 ) - 0\n", sd.read_plan)
    assert sd.check(read(DIMACS), plan).feasible


REFUSED = [
    (WANG_CHEN[:-6], "line 9: expected 8 values"),
    (WANG_CHEN.rpartition(" 2 6")[0], "announces 2 customers, but the file has 1"),
    (WANG_CHEN.replace(" 10 20", " -10 20"), "line 8: customer '1': delivery must not be negative, but is -10"),
    (WANG_CHEN.replace(" 2 6", " 1 6"), "line 9: duplicate id 1"),
    (DIMACS[:-3], "ends too soon"),
    (DIMACS.replace("2 10", "1000000000 10"), "limit"),
    (DIMACS.replace("7", "NaN"), "line 2: 'NaN' is not a number"),
    (LIU.replace("1,0,80,9\n", ""), "has 1 of its 2 lines"),
    (LIU.replace("1,0,80", "0,1,80"), "leg from 0 to 1 2 times"),
    (FLEET.replace("DIMENSION: 4", "DIMENSION: 1000000000"), "line 1: DIMENSION .* limit"),
    (FLEET.replace("PRIZE", "EDGE_DATA"), "EDGE_DATA_SECTION is not supported"),
    (FLEET.replace("EUC_2D", "XRAY1"), "XRAY1"),
    (FLEET.replace("5 60", "65 60"), "line 13: customer '3': ready 65 is after due 60"),
    (FLEET.partition("DEPOT_SECTION\n1\n2\n-1")[0], "DEPOT_SECTION is missing"),
    (JSON[:200], "ends too soon"),
    (JSON.replace('"pickup"', '"pick_up"', 1), "customer '1': unknown field 'pick_up'; did you mean 'pickup'"),
    (JSON.replace('"pickup"', '"delivery"', 1), "'delivery' is given twice"),
    (JSON.replace('"delivery": 17', '"delivery": NaN'), "customer '1': delivery .* NaN"),
    (JSON.replace('"version": 1', '"version": 2'), "version is 2"),
    (JSON.replace("sdvrp-instance", "sdvrp-plan"), "format is 'sdvrp-plan'"),
    ('{"name": ' + "[" * 100_000, "nested deeper"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not valid|not a text file"),
    ("\n", "empty"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_faults_are_named_with_file_place_and_value(read, content, message):
    with pytest.raises(sd.InputError, match=f"sample: .*({message})"):
        read(content)


def outcome(read, content, reader=sd.read, **options):
    try:
        return read(content, reader, **options)
    except sd.InputError as error:
        return error


@given(st.binary() | st.text().map(str.encode))
def test_any_bytes_give_an_instance_or_an_input_error(read, content):
    assert isinstance(outcome(read, content), sd.Instance | sd.InputError)
    assert isinstance(outcome(read, content, sd.read_plan), sd.Plan | sd.InputError)


def damaged(content, rng):
    scraps = [
        b"",
        b"",
        b"-",
        b"\n",
        b",",
        b'"',
        b"1e999",
        b"null",
        b"[]",
        b"{}",
        b":",
        b"9" * 30,
        b"\xff",
        b" ",
        b"0",
        b".",
        b"\\ud800",
        b"\xc2\xb2",
    ]
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(content) + 1)
        content = content[:at] + rng.choice(scraps) + content[at + rng.choice([0, 1, 1, 3, 12, 999]) :]
    return content


SAMPLES = {path.name: path.read_bytes() for path in sorted((CASES / "files").iterdir())}
SAMPLES |= {
    "wang": WANG_CHEN.encode(),
    "dimacs": DIMACS.encode(),
    "liu": LIU.encode(),
    "fleet": FLEET.encode(),
    "json": JSON.encode(),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files_give_a_solvable_instance_or_an_input_error(read, name):
    def solve(path):
        return quick(sd.read(path, **ORDER_OPTIONS), iterations=5)

    rng = random.Random(name)
    for _ in range(150):
        assert isinstance(outcome(read, damaged(SAMPLES[name], rng), solve), sd.Plan | sd.InputError)


@pytest.mark.parametrize("extension", ["json", "sol", "csv"])
def test_damaged_plans_give_a_verdict_or_an_input_error(read, tmp_path, extension):
    instance, rng, path = read(JSON), random.Random(1), tmp_path / f"plan.{extension}"
    quick(instance).write(path)
    for _ in range(400):
        verdict = outcome(
            read, damaged(path.read_bytes(), rng), lambda path: str(sd.check(instance, sd.read_plan(path)))
        )
        assert isinstance(verdict, str | sd.InputError)


@pytest.mark.parametrize(
    ("kind", "length"), [("ATT", 5), ("CEIL_2D", 15), ("FLOOR_2D", 14), ("FLOOR_2D\nSCALE: 100", 14.14), ("EUC_2D", 14)]
)
def test_tsplib_tours(tmp_path, kind, length):
    (tmp_path / "a.tsp").write_text(
        f"TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 10 10\n"
    )
    assert sd.solve(sd.read(tmp_path / "a.tsp"), iterations=1).cost.total == pytest.approx(2 * length)


def test_cordeau_with_windows_and_another_of_his_types(tmp_path):
    text = "6 3 1 2\n90 10\n0 20\n1 3 4 7 6 1 2 1 2 30 40\n2 0 0 0 0 0 0 0 100\n3 9 0 0 0 0 0 5 200\n"
    (tmp_path / "pr").write_text(text)
    instance = sd.read(tmp_path / "pr")
    assert instance.customers == (sd.Customer("1", x=3, y=4, service_time=7, delivery=6, ready=30, due=40),)
    assert instance.depots[1] == sd.Depot("3", x=9, y=0, open=5, close=200)
    assert instance.vehicle_types[0] == sd.VehicleType("1", capacity=10, count=3, depot="2", max_duration=90)
    (tmp_path / "pr").write_text("3" + text[1:])
    with pytest.raises(sd.InputError, match="multi-depot"):
        sd.read(tmp_path / "pr")


def test_cordeaus_periodic_files_have_patterns_of_days(tmp_path):
    (tmp_path / "p").write_text("1 2 2 3\n0 10\n0 10\n0 10\n0 0 0 0 0 0 0\n1 3 4 0 6 2 2 6 5\n2 6 8 0 1 1 2 4 1\n")
    instance = sd.read(tmp_path / "p")
    assert instance.days == ("1", "2", "3")
    assert instance.customers[0].patterns == (("1", "2"), ("1", "3"))
    assert sd.solve(instance, iterations=500, threads=1).cost.total == 30
