"""Lesson 10's widget."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgkit.beats import BeatIndex
from ecgkit.evaluation import Confusion
from ecgkit.models import Vote, VotingSearch
from ecgkit.models.evolution import Generation
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
    bars,
    rule,
)
from ecgkit.views.controls import menu, slider, steps
from ecgkit.views.live import LiveExplorer
from ecgkit.views.scores import score_panel
from ecgkit.views.style import INK, colour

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


def _fitness(generation: Generation, plain: float, goal: str) -> Panel:
    numbers = np.arange(1, len(generation.best) + 1)
    marks = [
        rule(y=plain, width=2, label="plain vote"),
        Lines(numbers, generation.best, width=2, label="best"),
        Lines(numbers, generation.mean, width=1, dash="dashed", label="mean"),
    ]
    generations = Axis("generation", (0, max(5, len(numbers))))
    return Panel(marks, "Fitness", generations, Axis(f"{goal} (%)"), share=1.1)


def _vote(vote: Vote) -> Panel:
    names = [*vote.members, *(f"threshold {label}" for label in vote.classes)]
    values = [*vote.weights, *vote.thresholds]
    colours = [INK] * len(vote.members) + [colour(label) for label in vote.classes]
    texts = [f"{value:.2f}" if value else "off" for value in values]
    genes = Axis("", (len(names) - 0.4, -0.6), dict(enumerate(names)))
    marks = bars(range(len(names)), values, colours, texts=texts, lying=True)
    return Panel(
        marks, "Best chromosome", Axis("weight or threshold", (0, 1.3), (0, 0.5, 1)), genes, 1.1
    )


def _draw(state: Snapshot) -> Scene:
    found = score_panel(
        state.after.sensitivity, "Se (grey: plain voting)", state.before.sensitivity
    )
    return Scene(
        [_fitness(state.generation, state.plain_fitness, state.goal), _vote(state.vote), found],
        height=300,
    )


def _describe(state: Snapshot) -> str:
    found = ", ".join(f"{label} {se:.0f}%" for label, se in state.after.sensitivity.items())
    return (
        f"Generation {len(state.generation.best)}: out-of-fold {state.goal} "
        f"{state.generation.best[-1]:.1f}% (plain voting {state.plain_fitness:.1f}%). Se: {found}."
    )


def evolution_explorer(search: VotingSearch) -> LiveExplorer:
    """Watch a genetic algorithm evolve the weights and thresholds of a voting ensemble.

    The widget shows the fitness in each generation, the best chromosome, and each class's
    sensitivity. It runs one search when it is made, and another each time you press Evolve.

    Parameters
    ----------
    search
        An `ecgkit.models.VotingSearch`, which holds the members' out-of-fold probabilities and the
        true labels.

    Returns
    -------
    LiveExplorer
        The widget. Its controls are `goal` ("mean sensitivity", "accuracy" or "S F1"),
        `population`, `mutation` (the mutation rate) and `generations`. Its `result.vote` is the
        best `Vote` so far, also after you press Stop.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.genetic_ensembles import evolution_explorer
    >>> from ecgkit.models import VotingSearch
    >>> rng = np.random.default_rng(0)
    >>> members = {name: rng.dirichlet([1, 1, 1], 60) for name in ("forest", "svm")}
    >>> explorer = evolution_explorer(VotingSearch(members, list("NSV") * 20))
    >>> explorer.result.vote.members
    ('forest', 'svm')
    """
    controls = {
        "goal": menu("Goal", [goal for goal in GOALS if goal in search.goals]),
        "population": slider("Population", 30, 10, 200, 10),
        "mutation": slider("Mutation rate", 0.15, 0, 1, 0.05),
        "generations": steps("Generations", 30, (5, 10, 30, 100, 300, 1000)),
    }
    return LiveExplorer(
        controls, lambda **values: snapshots(search, **values), _draw, _describe, button="Evolve"
    )


def fitness_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw the best and the mean fitness of each generation.

    Parameters
    ----------
    system
        The trained system "genetic-vote".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.genetic_ensembles import fitness_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("genetic-vote", per_class=50, generations=3)
    >>> fitness_picture(system.fit(beats), beats).title
    'Fitness'
    """
    ensemble = system.classifier_
    plain = ensemble.search_.fitness(ensemble.search_.plain, system.goal)
    return _fitness(ensemble.evolution_, plain, system.goal)
