"""Pictures in matplotlib. Each function takes optional axes, and returns the axes it drew on."""

from .interface.plots.anytime_charts import gap_over_time, performance_profile, time_to_target
from .interface.plots.convergence_chart import convergence
from .interface.plots.effects_chart import main_effects
from .interface.plots.front_chart import front
from .interface.plots.gantt_chart import gantt
from .interface.plots.gaps_chart import gaps
from .interface.plots.ranks_chart import critical_difference
from .interface.plots.run_fronts_chart import run_fronts
from .interface.plots.saving import save

__all__ = [
    "convergence",
    "critical_difference",
    "front",
    "gantt",
    "gap_over_time",
    "gaps",
    "main_effects",
    "performance_profile",
    "run_fronts",
    "save",
    "time_to_target",
]
