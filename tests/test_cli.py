import json
import os
import shutil
import signal
import subprocess
import sys

import pytest
import sdvrp_rs as sd
from helpers import CASES, ORDERS, ROOT, expected_rows

SPLIT = CASES / "split-saves-a-vehicle.json"


@pytest.mark.parametrize(("file", "options", "expected"), expected_rows(CASES / "files"))
def test_files_as_people_save_them(sdvrp, tmp_path, file, options, expected):
    status, _, errors = sdvrp("solve", CASES / "files" / file, *options.split(), "--output", "plan.json")
    if expected.startswith("refused: "):
        (line,) = errors.splitlines()
        assert (status, expected.removeprefix("refused: ") in line, file in line) == (2, True, True)
    else:
        assert (status, sd.read_plan(tmp_path / "plan.json").cost.total) == (
            0,
            pytest.approx(float(expected), abs=1e-4),
        )


def test_exit_statuses(sdvrp):
    assert sdvrp("solve", SPLIT, "-o", "plan.json", "--quiet") == (0, "", "")
    assert sdvrp("check", SPLIT, "plan.json")[0] == 0
    status, output, _ = sdvrp("check", SPLIT, "plan.json", "--no-split")
    assert (status, "has 2 visits, but allows 1" in output) == (1, True)
    assert sdvrp("solve", SPLIT, "--no-such-option")[0] == sdvrp("solve", "missing.json")[0] == sdvrp()[0] == 2
    status, output, _ = sdvrp("solve", CASES / "fleet-too-small.json", "-o", "partial.json")
    assert (status, "the fleet carries 10 of the 16" in output, len(sd.read_plan("partial.json").routes)) == (
        3,
        True,
        1,
    )


def test_the_summary_uses_the_planners_ids_and_clock_times(sdvrp):
    _, output, _ = sdvrp("solve", ORDERS, "--capacity", 50, "--speed", 30)
    for text in (
        "007 Apotheke Süd",
        "13:00",
        "Split customers",
        "A-3 Klinik Nord: route",
        "speed 30 km/h",
        "Total cost  71.3949",
    ):
        assert text in output


def test_options_win_over_the_preset_and_the_preset_over_the_file(sdvrp):
    assert (
        sdvrp("convert", CASES / "files" / "solomon-decimals.txt", "out.json", "--preset", "paper", "--capacity", 7)[0]
        == 0
    )
    instance = sd.read("out.json")
    assert instance.vehicle_types == (
        sd.VehicleType("1", capacity=7, fixed_cost=100, distance_cost=0, fuel_empty=0.15, fuel_full=0.23),
    )
    assert instance.customers[0] == sd.Customer(
        "1", x=3.5, y=0, delivery=2.5, earliest=-60, ready=0, due=100, latest=160
    )
    assert instance.costs == sd.Costs(visit=25, early=2, late=3, fuel_price=6.5)
    assert instance.rules == sd.Rules(min_satisfaction=0.5, handling_rate=5, waiting="when_closed")


def test_parameters_of_the_papers_method_can_be_set(sdvrp):
    status, output, _ = sdvrp("solve", SPLIT, "--algorithm", "hgvnsa", "--param", "split=false", "--param", "max_gen=5")
    assert (status, output.split()[-1]) == (0, "60")


@pytest.mark.parametrize(
    "output", ["no-folder/plan.json", "plan.txt", "plan.geojson", "plan.png", "folder.json", "input.json"]
)
def test_an_output_that_cannot_be_written_is_refused_before_the_search(sdvrp, tmp_path, monkeypatch, output):
    monkeypatch.setattr("sdvrp_rs._cli.commands.solve_instance", lambda *_, **__: pytest.fail("the search started"))
    (tmp_path / "folder.json").mkdir()
    shutil.copy(SPLIT, tmp_path / "input.json")
    status, _, errors = sdvrp("solve", "input.json", "--output", output)
    assert (status, output in errors) == (2, True)


def test_a_failed_run_leaves_an_existing_output_alone(sdvrp, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_text("yesterday")
    assert sdvrp("solve", CASES / "files" / "bad-no-depot.csv", "-o", "plan.json")[0] == 2
    monkeypatch.setattr(os, "fsync", full_disk)
    status, output, errors = sdvrp("solve", SPLIT, "-o", "plan.json", "--quiet")
    assert (status, "No space left" in errors, "Route 1" in output) == (2, True, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "yesterday")]


@pytest.mark.parametrize("kind", ["pharmacy", "parcel-hub", "wholesaler", "week"])
def test_the_shipped_examples_are_what_the_command_writes(sdvrp, kind):
    assert sdvrp("example", f"{kind}.xlsx", "--kind", kind)[0] == 0
    assert sd.read(f"{kind}.xlsx") == sd.read(ROOT / "examples" / f"{kind}.xlsx")
    assert "--force" in sdvrp("example", f"{kind}.xlsx")[2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_plan(tmp_path):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "sdvrp_rs", "solve", SPLIT, "--time-limit", "300", "-o", tmp_path / "plan.json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        shown = os.read(screen, 200)
        process.send_signal(signal.SIGINT)
    os.close(screen)
    assert (b"best cost" in shown, process.returncode) == (True, 130)
    assert json.loads((tmp_path / "plan.json").read_text())["feasible"]


def test_the_whole_public_interface_loads_no_heavy_library():
    script = "import sys; from sdvrp_rs import *; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {
        "click",
        "jinja2",
        "matplotlib",
        "highspy",
        "pandas",
        "polars",
        "python_calamine",
        "xlsxwriter",
        "distributed",
    }
