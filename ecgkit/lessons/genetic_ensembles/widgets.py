"""Lesson 10's widget."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.evaluation import Confusion
from ecgkit.models import Vote, VotingSearch
from ecgkit.models.evolution import Generation
from ecgkit.views.explorer import menu, slider, steps
from ecgkit.views.live import LiveExplorer
from ecgkit.views.scores import draw_bars
from ecgkit.views.style import FADED, INK, colour, new_figure

GOALS = ("mean sensitivity", "accuracy", "S F1")


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A search so far, with the out-of-fold results of plain voting and of its best vote."""

    goal: str
    generation: Generation
    vote: Vote
    plain_fitness: float
    before: Confusion
    after: Confusion


def snapshots(
    search: VotingSearch, goal: str, population: int, generations: int, mutation: float
) -> Iterator[tuple[float, Snapshot]]:
    """The fraction done and the state of the search, after each generation."""
    classes = tuple(search.classes.tolist())
    before = Confusion(search.counts(search.plain), classes)
    plain = search.fitness(search.plain, goal)
    for latest in search.evolve(goal, population, generations, mutation):
        after = Confusion(search.counts(latest.genes), classes)
        state = Snapshot(goal, latest, search.vote(latest.genes), plain, before, after)
        yield len(latest.best) / generations, state


def _draw_fitness(ax: Axes, state: Snapshot) -> None:
    numbers = np.arange(1, len(state.generation.best) + 1)
    ax.plot(numbers, state.generation.best, ".-", color=INK, markersize=3, label="best")
    ax.plot(numbers, state.generation.mean, "--", color=INK, linewidth=1, label="mean")
    ax.axhline(state.plain_fitness, color=FADED, label="plain voting")
    ax.set(xlabel="generation", ylabel=f"{state.goal} (%)")
    ax.locator_params("x", integer=True, nbins=5, min_n_ticks=1)
    ax.set_title("Fitness", fontsize=11)
    ax.legend(fontsize=9, loc="center right")


def _draw_vote(ax: Axes, vote: Vote) -> None:
    names = [*vote.members, *(f"threshold {label}" for label in vote.classes)]
    values = [*vote.weights, *vote.thresholds]
    colours = [INK] * len(vote.members) + [colour(label) for label in vote.classes]
    bars = ax.barh(range(len(names)), values, color=colours)
    ax.bar_label(bars, [f"{value:.2f}" if value else "off" for value in values], padding=2, size=9)
    ax.set_yticks(range(len(names)), names, fontsize=9, parse_math=False)
    ax.set(xlim=(0, 1.3), xticks=(0, 0.5, 1), xlabel="weight or threshold")
    ax.invert_yaxis()
    ax.set_title("Best chromosome", fontsize=11)


def _draw(state: Snapshot) -> Figure:
    figure, (left, middle, right) = new_figure(1, 3, size=(9, 3.2), width_ratios=(4, 3, 3.4))
    _draw_fitness(left, state)
    _draw_vote(middle, state.vote)
    draw_bars(right, state.after.sensitivity, "Se (grey: plain voting)", state.before.sensitivity)
    return figure


def _describe(state: Snapshot) -> str:
    found = ", ".join(f"{label} {se:.0f}%" for label, se in state.after.sensitivity.items())
    return (
        f"Generation {len(state.generation.best)}: out-of-fold {state.goal} "
        f"{state.generation.best[-1]:.1f}% (plain voting {state.plain_fitness:.1f}%). Se: {found}."
    )


def evolution_explorer(search: VotingSearch) -> LiveExplorer:
    """Evolve a vote and watch. `result.vote` is the best so far, also after Stop."""
    controls = {
        "goal": menu("Goal", [goal for goal in GOALS if goal in search.goals]),
        "population": slider("Population", 30, 10, 200, 10),
        "mutation": slider("Mutation rate", 0.15, 0, 1, 0.05),
        "generations": steps("Generations", 30, (5, 10, 30, 100, 300, 1000)),
    }
    return LiveExplorer(
        controls, lambda **values: snapshots(search, **values), _draw, _describe, button="Evolve"
    )
