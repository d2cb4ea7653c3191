"""An instance without some of its customers."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from typing import Any

import numpy as np

from .instance import Instance, stops_of


def without(instance: Instance, ids: Container[str]) -> Instance:
    """Their rows and columns leave the matrices too."""
    kept = [node for node, stop in enumerate(stops_of(instance)) if stop.id not in ids]

    def matrices(owner: object) -> dict[str, Any]:
        stated = ((name, getattr(owner, name)) for name in ("distance", "duration"))
        return {name: matrix[np.ix_(kept, kept)] for name, matrix in stated if matrix is not None}

    profiles = {name: replace(profile, **matrices(profile)) for name, profile in instance.travel.profiles.items()}
    return replace(
        instance,
        customers=[customer for customer in instance.customers if customer.id not in ids],
        travel=replace(instance.travel, profiles=profiles, **matrices(instance.travel)),
    )
