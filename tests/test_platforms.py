"""What differs between systems: code pages, file locks, letters in paths, and Ctrl-C."""

import os
import subprocess
import sys

import pytest
import sdvrp_rs as sd
from helpers import ROOT
from sdvrp_rs import _core

ORDERS = "id,x,y,delivery\ndepot,0,0,0\nŁódź,1,0,1\n北京,2,0,1\nBern,3,0,1\n"
PHARMACY = ROOT / "examples" / "pharmacy.xlsx"
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")


def redirected(folder, **environment):
    (folder / "orders.csv").write_text(ORDERS, encoding="utf-8")
    usual = {name: value for name, value in os.environ.items() if name not in ("PYTHONIOENCODING", "PYTHONUTF8")}
    command = [sys.executable, "-m", "sdvrp_rs", "solve", "orders.csv", "--capacity", "5", "--iterations", "50"]
    return subprocess.run(command, cwd=folder, env=usual | environment, capture_output=True, check=True).stdout


def test_redirected_output_keeps_every_letter(tmp_path):
    output = redirected(tmp_path, LC_ALL="C.UTF-8").decode("utf-8")
    assert "Łódź" in output
    assert "北京" in output


def test_columns_stay_in_line_in_a_code_page_that_the_user_chose(tmp_path):
    lines = redirected(tmp_path, PYTHONIOENCODING="cp1252").decode("cp1252").splitlines()
    rows = [next(line for line in lines if name in line) for name in ("?ódz", "????", "Bern")]
    assert len(set(map(len, rows))) == 1


def test_paths_may_have_spaces_and_any_letters(sdvrp, tmp_path):
    (folder := tmp_path / "Łukasz 的 plans").mkdir()
    book, outputs = folder / "dzień 1.xlsx", [folder / f"plan ż.{kind}" for kind in ("json", "csv", "xlsx", "html")]
    assert sdvrp("example", book)[0] == 0
    assert sdvrp("solve", book, "--iterations", 200, *(f"--output={path}" for path in outputs))[0] == 0
    assert [sdvrp("check", book, path)[0] for path in outputs[:3]] == [0, 0, 0]


@pytest.fixture
def open_in_excel():
    """Opens files as Excel does: for writing, and others may only read."""
    import _winapi

    handles, may_read = [], 1
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    yield lambda path: handles.append(_winapi.CreateFile(str(path), access, may_read, 0, _winapi.OPEN_EXISTING, 0, 0))
    for handle in handles:
        _winapi.CloseHandle(handle)


@on_windows
def test_workbooks_that_are_open_elsewhere_are_read_and_not_lost(sdvrp, tmp_path, open_in_excel, monkeypatch):
    def search(*arguments, real=_core.search):
        open_in_excel(tmp_path / "plan.xlsx")
        return real(*arguments)

    for name in ("orders.xlsx", "plan.xlsx"):
        (tmp_path / name).write_bytes(PHARMACY.read_bytes())
    open_in_excel(tmp_path / "orders.xlsx")
    monkeypatch.setattr(_core, "search", search)
    # The first run finds its output open only after the search, and the second before it.
    for expected in (0, 2):
        status, _, errors = sdvrp("solve", "orders.xlsx", "--iterations", 200, "--output", "plan.xlsx")
        assert (status, "is it open in Excel?" in errors) == (expected, True)
    assert (tmp_path / "plan.xlsx").read_bytes() == PHARMACY.read_bytes()
    assert sd.check(sd.read(PHARMACY), tmp_path / "plan-new-1.xlsx").feasible


def test_ctrl_c_writes_the_best_plan(tmp_path):
    # The signal is raised from within, since Windows can send Ctrl-C only to a whole console.
    script = """if True:
        import signal, sys, threading
        from sdvrp_rs import _cli, _core
        def search(*arguments, real=_core.search):
            threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
            return real(*arguments)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _core.search = search
        _cli.main()
    """
    command = [sys.executable, "-c", script, "solve", PHARMACY, "--time-limit", "300", "-o", tmp_path / "plan.json"]
    assert subprocess.run(command, capture_output=True).returncode == 130
    assert sd.check(sd.read(PHARMACY), tmp_path / "plan.json").feasible
