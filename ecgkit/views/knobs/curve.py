"""Each class's scores against one knob, as far as they have been computed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data.source import source_name
from ecgkit.experiments.trials import Trial
from ecgkit.systems.knobs import ALL

SCORES = ("Se", "+P", "F1")


def value_text(value: Any) -> str:
    """A knob's value as a control shows it."""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, int | float):
        return "all" if value == ALL else f"{value:g}"
    return str(value)


class Point(NamedTuple):
    """One training. `knobs` are (name, value) pairs, and `seed` counts from the system's own."""

    patients: str
    knobs: tuple[tuple[str, Any], ...]
    seed: int = 0

    def moved(self, knob: str, value: Any, seed: int = 0) -> Point:
        return Point(self.patients, tuple((dict(self.knobs) | {knob: value}).items()), seed)


def coarse_to_fine(count: int, first: int) -> Iterator[int]:
    """Every place from 0 to `count`, each as far as possible from those before it."""
    distances = np.abs(np.arange(count) - first)
    yield first
    while distances.any():
        yield (place := int(distances.argmax()))
        distances = np.minimum(distances, np.abs(np.arange(count) - place))


@dataclass(frozen=True, eq=False)
class Curve:
    """The points that differ from the `present` one only in this `knob` and in the seed.

    Attributes
    ----------
    outcomes : the trial of each point that has been computed, or the error that it ended in.
    """

    present: Point
    knob: str
    steps: Sequence[Any]
    seeds: int
    outcomes: Mapping[Point, Trial | Exception]

    @property
    def place(self) -> int:
        """Where the present value lies among the steps."""
        return self.steps.index(dict(self.present.knobs)[self.knob])

    @property
    def now(self) -> Trial | None:
        """The trial of the present settings, if it is there yet."""
        trial = self.outcomes.get(self.present)
        return trial if isinstance(trial, Trial) else None

    def points(self) -> list[Point]:
        """In the order in which they are wanted: all values with one seed, and then the next."""
        places = list(coarse_to_fine(len(self.steps), self.place))
        return [
            self.present.moved(self.knob, self.steps[place], seed)
            for seed in range(self.seeds)
            for place in places
        ]

    def scores(self, name: str) -> np.ndarray:
        """Of shape (classes, seeds, steps), with NaN where nothing has been computed."""
        found = np.full((len(INTER_CLASSES), self.seeds, len(self.steps)), np.nan)
        for seed, place in np.ndindex(found.shape[1:]):
            trial = self.outcomes.get(self.present.moved(self.knob, self.steps[place], seed))
            if isinstance(trial, Trial):
                found[:, seed, place] = trial.scores[name]
        return found

    def differences(self, other: Curve) -> dict[str, Any]:
        """The other curve's settings that are not this one's, apart from the knob itself."""
        own, others = (
            {"patients": one.present.patients, **dict(one.present.knobs)} for one in (self, other)
        )
        return {
            name: value
            for name, value in others.items()
            if value != own[name] and name != self.knob
        }

    def table(self, settings: Mapping[str, Any]) -> pd.DataFrame:
        """A row for each computed value, seed and class. `settings` are all the system's."""
        rows = [
            {
                **{self.knob: value, "seed": (settings["random_state"] + seed) % 2**32},
                **{"class": label, **{name: trial.scores[name][row].round(2) for name in SCORES}},
            }
            for value in self.steps
            for seed in range(self.seeds)
            if isinstance(
                trial := self.outcomes.get(self.present.moved(self.knob, value, seed)), Trial
            )
            for row, label in enumerate(INTER_CLASSES)
        ]
        table = pd.DataFrame(rows, columns=[self.knob, "seed", "class", *SCORES])
        about = {"patients": self.present.patients, "data": source_name()}
        others = {**about, **settings, **dict(self.present.knobs)}
        return table.assign(
            **{
                name: value
                for name, value in others.items()
                if name not in (*table, "random_state")
            }
        )
