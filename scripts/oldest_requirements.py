"""Prints the installed package's requirements, each pinned to the oldest version that it allows.

The arguments are the names of extras. An empty one stands for the requirements of the package itself.
"""

import sys
from importlib.metadata import requires

from packaging.requirements import Requirement


def belongs_to(requirement: Requirement, extra: str) -> bool:
    return requirement.marker.evaluate({"extra": extra}) if requirement.marker else not extra


for requirement in map(Requirement, requires("sdvrp_rs") or ()):
    if any(belongs_to(requirement, extra) for extra in sys.argv[1:]):
        (floor,) = (limit.version for limit in requirement.specifier if limit.operator == ">=")
        extras = f"[{','.join(requirement.extras)}]" if requirement.extras else ""
        print(f"{requirement.name}{extras}=={floor}")
