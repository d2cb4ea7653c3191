"""The public files with traffic, as instances. Their cost is the sum of the routes' durations."""

from __future__ import annotations

import gzip
import json
from pathlib import Path
from typing import Any

import numpy as np
import sdvrp_rs as sd


def read(path: Path) -> sd.Instance:
    content = json.loads(path.read_text())
    return _lera(content, path.parent) if "td" in content else _dabia(content)


def _dabia(content: dict[str, Any]) -> sd.Instance:
    def with_one_depot(name: str) -> np.ndarray:
        """The last node is the depot again, as the end of a route."""
        whole = np.array(content[name])
        whole[:, 0] = whole[:, -1]
        return whole[:-1, :-1]

    roads = with_one_depot("distances"), with_one_depot("clusters"), content["cluster_speeds"], content["speed_zones"]
    return _instance(content, content["vehicle_count"], content["capacity"], *roads)


def _lera(content: dict[str, Any], folder: Path) -> sd.Instance:
    traffic, places = content["td"], np.array(content["coordinates"])
    rows = json.loads(gzip.decompress((folder / traffic["categories_path"]).read_bytes()))["categories"]
    distance = np.linalg.norm(places[:, None] - places[None], axis=2)
    roads = distance, np.array([list(map(int, row)) for row in rows]), traffic["speeds"], traffic["time_periods"]
    return _instance(content, content["num_vehicles"], content["vehicle_capacity"], *roads)


def _instance(
    content: dict[str, Any],
    count: int,
    capacity: int,
    distance: np.ndarray,
    road_classes: np.ndarray,
    speeds: list[list[float]],
    periods: list[list[float]],
) -> sd.Instance:
    """Each class of road has a speed for each period."""
    windows, durations = content["time_windows"], [distance / speed[road_classes] for speed in np.array(speeds).T]
    return sd.Instance(
        depots=[sd.Depot("0", open=windows[0][0], close=windows[0][1])],
        vehicle_types=[sd.VehicleType("1", capacity=capacity, count=count, distance_cost=0, time_cost=1)],
        customers=[
            sd.Customer(
                str(node),
                delivery=content["demands"][node],
                service_time=content["service_times"][node],
                ready=windows[node][0],
                due=windows[node][1],
            )
            for node in range(1, len(distance))
        ],
        rules=sd.Rules(split=False),
        travel=sd.Travel(
            distance=distance,
            duration=durations[-1],
            traffic=[
                sd.Period(start=start, end=end, duration=duration)
                for (start, end), duration in zip(periods, durations, strict=True)
            ],
        ),
    )
