from . import (
    benchmarks as benchmarks,
    data as data,
    heuristic as heuristic,
    milp as milp,
    plots as plots,
    problem as problem,
)
from .benchmarks.evaluator import Evaluator as Evaluator
from .benchmarks.generator import generate as generate
from .core.versions import __version__ as __version__
from .heuristic import GASettings as GASettings
from .interface.api import (
    check as check,
    explain as explain,
    read as read,
    read_schedule as read_schedule,
    verify as verify,
)
from .interface.reporting.page import report as report
from .problem.checker import Verdict as Verdict
from .problem.errors import DfjspWarning as DfjspWarning, InputError as InputError
from .problem.explanation import Explanation as Explanation
from .problem.formats import read_result as read_result, write as write
from .problem.formats.front_json import read_front as read_front
from .problem.front import Front as Front, Point as Point
from .problem.goals import (
    Goal as Goal,
    Index as Index,
    Lexicographic as Lexicographic,
    Single as Single,
    Weighted as Weighted,
)
from .problem.instance import Instance as Instance
from .problem.objectives import Objectives as Objectives
from .problem.parts import (
    Downtime as Downtime,
    Option as Option,
    Order as Order,
    Route as Route,
    Setup as Setup,
    Unit as Unit,
)
from .problem.result import Progress as Progress, Result as Result
from .problem.schedule import Schedule as Schedule, Step as Step
from .problem.verification import Verification as Verification
from .solver.entry import solve as solve
from .solver.pareto.choice import compromise as compromise
from .solver.pareto.entry import pareto as pareto
from .solver.user_model import build_model as build_model
