"""Genetic search over chromosomes of genes between 0 and 1, on pymoo."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError

SWITCHED_OFF = 1 / 3
MUTATION_SPREAD = 3  # pymoo's eta. Low, so that one mutation can switch a gene on or off.


@dataclass(frozen=True, eq=False)
class Generation:
    """A search so far: its fittest chromosome, and each generation's best and mean fitness."""

    genes: np.ndarray
    best: tuple[float, ...]
    mean: tuple[float, ...]


def gene_weights(genes: np.ndarray) -> np.ndarray:
    """Weights that sum to 1. A low gene gives exactly 0, unless it is the highest."""
    weights = np.maximum(genes - SWITCHED_OFF, 0)
    if not weights.any():
        weights[genes.argmax()] = 1
    return np.asarray(weights / weights.sum())


def evolve(
    fitness: Callable[[np.ndarray], float],
    n_genes: int,
    population: int = 40,
    generations: int = 30,
    mutation: float = 0.15,
    seed: int | None = 0,
    start: Sequence[np.ndarray] = (),
) -> Iterator[Generation]:
    """Maximise a function with a genetic algorithm, one generation at a time.

    A chromosome is an array of genes, each from 0 to 1. Parents compete with their children, so the
    best chromosome is never lost (elitism). You may stop after any generation.

    Parameters
    ----------
    fitness
        A function from a chromosome, of shape (n_genes,), to a number. Higher is better.
    n_genes
        The number of genes in a chromosome.
    population
        The number of chromosomes in each generation, at least 2.
    generations
        The number of generations, at least 1.
    mutation
        The probability that each gene of a child mutates, from 0 to 1.
    seed
        The seed of the random numbers. With None, each search is different.
    start
        Chromosomes for the first generation. Random ones fill the remaining places.

    Yields
    ------
    Generation
        The search so far. `genes` is the fittest chromosome. `best` and `mean` hold the highest and
        the mean fitness of each generation.

    Examples
    --------
    >>> from ecgkit.models import evolve
    >>> *_, last = evolve(lambda genes: genes.sum(), n_genes=3, population=10, generations=5)
    >>> last.genes.shape, len(last.best)
    ((3,), 5)
    >>> last.best[-1] >= last.best[0]
    True
    """
    from pymoo.algorithms.soo.nonconvex.ga import GA  # Slow to import.

    settings = (n_genes, population, generations, mutation, seed, start)
    best: tuple[float, ...] = ()
    mean: tuple[float, ...] = ()
    for genes, scores in _run_generations(GA, lambda genes: [fitness(genes)], 1, *settings):
        best, mean = (*best, float(scores.max())), (*mean, float(scores.mean()))
        yield Generation(genes[scores.argmax()], best, mean)


def evolve_front(
    goals: Callable[[np.ndarray], Sequence[float]],
    n_genes: int,
    population: int,
    generations: int,
    mutation: float,
    seed: int | None,
) -> np.ndarray:
    """Maximise two goals by NSGA-II. Returns the chromosomes that no other beats on both."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.util.nds.non_dominated_sorting import find_non_dominated

    *_, (genes, scores) = _run_generations(
        NSGA2, goals, 2, n_genes, population, generations, mutation, seed
    )
    front = find_non_dominated(-scores)
    _, distinct = np.unique(scores[front], axis=0, return_index=True)
    return np.asarray(genes[front][distinct])


def check_budget(population: int, generations: int, mutation: float) -> None:
    """Refuse settings that no search can run with."""
    for name, value, least in (("population", population, 2), ("generations", generations, 1)):
        if not isinstance(value, Integral) or value < least:
            raise EcgkitError(f"{name} is {value!r}. Give a whole number of at least {least}.")
    if not 0 <= mutation <= 1:
        raise EcgkitError(f"mutation is {mutation}. Give a chance between 0 and 1, such as 0.15.")


def _run_generations(
    method: Any,
    goals: Callable[[np.ndarray], Sequence[float]],
    n_goals: int,
    n_genes: int,
    population: int,
    generations: int,
    mutation: float,
    seed: int | None,
    start: Sequence[np.ndarray] = (),
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.pm import PolynomialMutation

    check_budget(population, generations, mutation)
    first = np.random.default_rng(seed).random((population, n_genes))
    for row, genes in zip(first, start, strict=False):
        row[:] = genes
    algorithm = method(
        pop_size=population,
        sampling=first,
        crossover=UniformCrossover(),
        mutation=PolynomialMutation(prob=1.0, prob_var=float(mutation), eta=MUTATION_SPREAD),
        eliminate_duplicates=False,  # Or a population without mutation runs out of children.
    )
    problem = Problem(n_var=n_genes, n_obj=n_goals, xl=0.0, xu=1.0)
    algorithm.setup(problem, termination=("n_gen", generations), seed=seed)
    for _ in range(generations):
        children = algorithm.ask()
        children.set("F", -np.array([goals(genes) for genes in children.get("X")], dtype=float))
        algorithm.tell(children)
        yield algorithm.pop.get("X"), -algorithm.pop.get("F")
