"""How long a planner's table takes to read: `pytest benches/test_reading.py`."""

import csv
import random

import pytest
import sdvrp_rs as sd
from sdvrp_rs._writers.spreadsheet import workbook


@pytest.mark.parametrize("rows", [10_000, 40_000])
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.benchmark(group="reading")
def test_reading(benchmark, tmp_path, extension, rows):
    rng, path = random.Random(1), tmp_path / f"orders.{extension}"
    table = [["id", "name", "lat", "lon", "delivery", "pickup", "ready", "due", "service_time"]]
    table.append(["depot", "Hub", 52.0, 5.0, None, None, "06:00", "20:00", None])
    for number in range(rows):
        place, hour = [round(centre + rng.random(), 5) for centre in (51.5, 4.5)], rng.randint(8, 15)
        table.append(
            [
                f"{number:05}",
                f"Shop {number}",
                *place,
                rng.randint(1, 40),
                rng.randint(0, 9),
                f"{hour}:00",
                f"{hour + 2}:30",
                5,
            ]
        )
    if extension == "xlsx":
        path.write_bytes(workbook({"Orders": table}))
    else:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(table)
    assert len(benchmark.pedantic(sd.read, [path], {"capacity": 200, "speed": 40}, rounds=5).customers) == rows
