"""Pictures in matplotlib. Each function takes optional axes, and returns the axes it drew on."""

from .interface.plots.convergence_chart import convergence
from .interface.plots.effects_chart import main_effects
from .interface.plots.front_chart import front
from .interface.plots.gantt_chart import gantt
from .interface.plots.gaps_chart import gaps
from .interface.plots.saving import save

__all__ = ["convergence", "front", "gantt", "gaps", "main_effects", "save"]
