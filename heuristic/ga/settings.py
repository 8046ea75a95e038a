"""The genetic algorithm's parameters."""

from dataclasses import dataclass
from math import floor

from ...problem.errors import InputError
from ...problem.numbers import exact, whole
from ..selectors.matrix import share


@dataclass(frozen=True, kw_only=True)
class GASettings:
    """The defaults are the values that the paper tunes in section 5.

    Attributes:
        population: `Pop_size`, how many chromosomes survive each generation.
        crossover_rate: `Cross_rate`, children by crossover as a share of the population.
        mutation_rate: `Mut_rate`, children by mutation as a share of the population.
        patience: `Ter_Num`. The run ends once the value of the top-ranked chromosome has not
            changed for this many generations.
        max_generations: The run ends here at the latest, because ranks can cycle for ever.
        v: The parameter of TOPKOR and VIKOR (Eq. 24).

    Examples:
        >>> settings = dfjsp.GASettings(population=200, patience=20)  # For `solve(ga=settings)`.
    """

    population: int = 100
    crossover_rate: float = 0.7
    mutation_rate: float = 0.3
    patience: int = 10
    max_generations: int = 5000
    v: float = 0.5

    def __post_init__(self) -> None:
        for name, least in (("population", 2), ("patience", 1), ("max_generations", 0)):
            object.__setattr__(self, name, whole(getattr(self, name), name, least))
        for name in ("crossover_rate", "mutation_rate", "v"):
            object.__setattr__(self, name, float(share(getattr(self, name), name)))
        if not self.crossovers + self.mutations:
            raise InputError(
                f"crossover_rate {self.crossover_rate} and mutation_rate {self.mutation_rate} "
                f"make no child in a population of {self.population}"
            )

    @property
    def crossovers(self) -> int:
        """Children by crossover in each generation: the paper's [Pop_size * Cross_rate]."""
        return floor(self.population * exact(self.crossover_rate))

    @property
    def mutations(self) -> int:
        """Children by mutation in each generation: the paper's [Pop_size * Mut_rate]."""
        return floor(self.population * exact(self.mutation_rate))
