"""`sdvrp inspect`, and the mapping that it writes."""

import json
import shlex
from pathlib import Path

import pytest
import sdvrp_rs as sd
from helpers import CASES, ROOT, expected_rows, read_table, refusal_of

TRUTH = json.loads((CASES / "layouts" / "truth.json").read_text("utf-8"))
READABLE = [(CASES / "layouts" / file, entry["options"]) for file, entry in TRUTH.items()]
READABLE += [(path, "") for path in sorted((ROOT / "examples").glob("*.xlsx"))]
READABLE += [
    (CASES / folder / file, options)
    for folder in ("tables", "sheets")
    for file, options, expected in expected_rows(CASES / folder)
    if "--roads" not in options and "refused" not in expected and not file.endswith(".json")
]
ODD = "Who,lat,lon,Menge,Tor zu,Art\nA,52.1,5.1,4,10:00,R\nB,52.2,5.2,2,11:00,Z\n"


@pytest.mark.parametrize(("path", "options"), READABLE, ids=[path.name for path, _ in READABLE])
@pytest.mark.parametrize("name", ["mapping.toml", "mapping.json"])
def test_the_written_mapping_reads_the_table_as_before(sdvrp, path, options, name):
    sdvrp("convert", path, "before.json", *shlex.split(options))
    sdvrp("inspect", path, "--output", name, *shlex.split(options))
    _, _, said = sdvrp("convert", path, "after.json", "--mapping", name, *shlex.split(options))
    assert sd.read("after.json") == sd.read("before.json")
    assert "ignored columns" not in said


@pytest.fixture
def inspected(sdvrp):
    Path("odd.csv").write_text(ODD)
    return sdvrp("inspect", "odd.csv", "--depot-at", "52,5", "--output", "mapping.toml")[1]


def test_inspect_says_how_each_column_is_read_and_why(inspected):
    assert "lat lat its header is a name for that 52.1 | 52.2" in " ".join(inspected.split())


def test_an_undecided_column_still_stops_the_run(inspected):
    assert refusal_of(Path("odd.csv"), mapping="mapping.toml", capacity=9).place.column == "Tor zu"


def test_a_corrected_mapping_serves_the_next_file(inspected):
    text = Path("mapping.toml").read_text("utf-8").replace('"Tor zu" = "?"', '"Tor zu" = "due"')
    Path("mapping.toml").write_text(text.replace('"Art" = "auto"', '"Art" = "is_pickup (R)"'), "utf-8-sig")
    instance, said = read_table(ODD.replace("10:00", "09:00"), mapping="mapping.toml", capacity=9, speed=30)
    assert [(order.pickup, order.due) for order in instance.customers] == [(4, 540), (0, 660)]
    assert said == []


def test_a_corrected_mapping_is_not_lost_to_another_inspection(inspected, sdvrp):
    Path("mapping.toml").write_text("# mine\n")
    sdvrp("inspect", "odd.csv", "--output", "mapping.toml")
    assert Path("mapping-old-1.toml").read_text() == "# mine\n"


def test_an_option_wins_over_the_mapping():
    options = {"mapping": {"Tor zu": "due"}, "column": {"ready": "Tor zu"}}
    assert read_table(ODD, depot_at="52,5", capacity=9, **options)[0].customers[0].ready == 600


def test_a_column_that_the_file_lacks_is_warned_of():
    _, said = read_table(ODD, depot_at="52,5", capacity=9, mapping={"Tor zu": "due", "Tor auf": "ready"})
    assert "missing_column" in [warning.kind for warning in said]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"Tor zu": "deu"}, "column 'Tor zu': unknown field 'deu'; did you mean 'due'"),
        ({"Tor zu": "due", "Art": "due"}, "'Tor zu' is read as due too"),
        ({"order": {"Tor zu": "due"}}, "did you mean 'orders'"),
        ({"options": {"speed": 3}}, "unknown option 'speed'"),
        (3, "expected a mapping's file"),
    ],
)
def test_a_bad_mapping_is_refused(mapping, message):
    assert message in str(refusal_of(ODD, mapping=mapping))


def test_a_column_that_said_nothing_is_judged_anew_in_the_next_file(sdvrp):
    Path("day.csv").write_text(text := "id,x,y,weight,Tipo\nA,1,1,2,Normal\n")
    sdvrp("inspect", "day.csv", "--depot-at", "0,0", "--output", "mapping.toml")
    assert (
        read_table(text.replace("Normal", "Recogida"), mapping="mapping.toml", capacity=9)[0].customers[0].pickup == 2
    )


@pytest.mark.parametrize("units", [("kg", "t"), ("t", "t")])
def test_a_mapping_written_for_kilograms_does_not_read_tonnes_as_those(sdvrp, units):
    table = "Name,lat,lon,Weight,Unit\nA,52.1,5.1,4,{}\nB,52.2,5.2,2,{}\n"
    Path("first.csv").write_text(table.format("kg", "kg"))
    sdvrp("inspect", "first.csv", "--depot-at", "52,5", "--capacity", "5000", "--output", "mapping.toml")
    refusal = refusal_of(table.format(*units), mapping="mapping.toml", capacity=5000)
    assert "several units, 'kg', 't'" in str(refusal)
