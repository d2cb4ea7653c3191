"""Vehicle routing with split deliveries, pickups, fuzzy time windows and load-based fuel.

The public interface is what `__all__` lists here, in `sdvrp_rs.hgvnsa` and in `sdvrp_rs.reference`.
"""

from ._core import __version__
from ._errors import InputError, InputWarning
from ._exact import write_milp
from ._model.instance import Instance
from ._model.records import Costs, Customer, Depot, Rules, VehicleType
from ._model.travel import Travel
from ._plan.check import check
from ._plan.records import Cost, Plan, Progress, Route, Unserved, Violation, Visit
from ._readers import read, read_plan
from ._solvers.compare import Comparison, Scenario, compare
from ._solvers.many import Result, solve_many
from ._solvers.settings import HGVNSA
from ._solvers.solve import solve

__all__ = [
    "HGVNSA",
    "Comparison",
    "Cost",
    "Costs",
    "Customer",
    "Depot",
    "InputError",
    "InputWarning",
    "Instance",
    "Plan",
    "Progress",
    "Result",
    "Route",
    "Rules",
    "Scenario",
    "Travel",
    "Unserved",
    "VehicleType",
    "Violation",
    "Visit",
    "__version__",
    "check",
    "compare",
    "read",
    "read_plan",
    "solve",
    "solve_many",
    "write_milp",
]
