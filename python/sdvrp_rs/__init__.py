"""Vehicle routing with split deliveries, pickups, fuzzy time windows and load-based fuel.

The public interface is what `__all__` lists here, in `sdvrp_rs.hgvnsa` and in `sdvrp_rs.reference`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._core import __version__
from ._base.errors import InputError, InputWarning

__all__ = [
    "HGVNSA",
    "Break",
    "BreakTaken",
    "Comparison",
    "Cost",
    "Costs",
    "Customer",
    "Depot",
    "InputError",
    "InputWarning",
    "Instance",
    "Plan",
    "Profile",
    "Progress",
    "Reload",
    "Result",
    "Route",
    "Rules",
    "Scenario",
    "Travel",
    "Unserved",
    "VehicleType",
    "Violation",
    "Visit",
    "Window",
    "__version__",
    "check",
    "compare",
    "read",
    "read_plan",
    "solve",
    "solve_many",
    "write_milp",
]

# The rest loads on first use, so a program pays only for the parts that it touches.
_HOMES = {
    "._solvers.exact": "write_milp",
    "._model.instance": "Instance",
    "._model.records": "Break Costs Customer Depot Rules VehicleType Window",
    "._model.travel": "Profile Travel",
    "._plan.check": "check",
    "._plan.records": "BreakTaken Cost Plan Progress Reload Route Unserved Violation Visit",
    "._readers": "read read_plan",
    "._solvers.compare": "Comparison Scenario compare",
    "._solvers.many": "Result solve_many",
    "._solvers.settings": "HGVNSA",
    "._solvers.solve": "solve",
}

if TYPE_CHECKING:
    from ._solvers.exact import write_milp
    from ._model.instance import Instance
    from ._model.records import Break, Costs, Customer, Depot, Rules, VehicleType, Window
    from ._model.travel import Profile, Travel
    from ._plan.check import check
    from ._plan.records import BreakTaken, Cost, Plan, Progress, Reload, Route, Unserved, Violation, Visit
    from ._readers import read, read_plan
    from ._solvers.compare import Comparison, Scenario, compare
    from ._solvers.many import Result, solve_many
    from ._solvers.settings import HGVNSA
    from ._solvers.solve import solve
else:

    def __getattr__(name: str) -> object:
        if name in ("hgvnsa", "reference"):
            return _import_module(f".{name}", __name__)
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(_import_module(home, __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "hgvnsa", "reference"]
