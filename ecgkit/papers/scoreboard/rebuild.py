"""Training whatever is not saved yet, and gathering the scoreboard."""

import hashlib
import sys
from functools import partial

import numpy as np

from ecgkit import __version__
from ecgkit.analysis.stored_model import SHIPPED
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.data.source import prepare, source_name
from ecgkit.evaluation import by_record, confusion
from ecgkit.papers import review
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.review.saved import saved_outcome
from ecgkit.papers.scoreboard import course
from ecgkit.papers.scoreboard.board import SCORED, Entry, Scoreboard

DATABASES = ("mitdb", "nstdb", "svdb")


def methods() -> dict[str, course.Method]:
    """The course's beat classifiers, and then the review's."""
    found = dict(course.METHODS)
    for name in review.SYSTEMS:
        module = review.system(name)
        if "inter" in module.PROTOCOLS:
            note = f"variant {module.variant()}" if hasattr(module, "variant") else ""
            found[name] = course.Method(module.run, ("review", name), module.PROTOCOLS, note)
    return found


def outcome_of(name: str, protocol: str, size: str, seed: int) -> tuple[Outcome, bool]:
    """One method's outcome, trained unless it is saved; and whether it was."""
    if name in review.SYSTEMS:
        return review.outcome_of(name, protocol, size, seed)
    key = {"name": name, "protocol": protocol, "size": size, "seed": seed}
    if name.startswith("unseen"):  # Whatever changes that design also changes the shipped model.
        key["variant"] = hashlib.sha256(SHIPPED.read_bytes()).hexdigest()
    train = partial(course.METHODS[name].run, protocol, size, seed)
    return saved_outcome(key | {"version": course.VERSION}, train)


def _entry(method: course.Method, inter: Outcome, intra: Outcome | None) -> Entry:
    called = np.where(np.isin(inter.predicted, INTER_CLASSES), inter.predicted, SCORED[-1])
    return Entry(
        by_record(inter.true, called, inter.records, SCORED),
        confusion(intra.true, intra.predicted, intra.classes) if intra else None,
        None if np.isnan(inter.seconds) else round(inter.seconds, 1),
        inter.numbers,
        method.paper,
        method.note,
    )


def rebuild(size: str, seed: int) -> Scoreboard:
    """Score every method. Each finished run is saved, so an interrupted rebuild resumes."""
    prepare(*DATABASES)
    found, outcomes, resumed = methods(), {}, False
    # Protocol by protocol, so that the ssae runs can share their encoders.
    steps = [(name, p) for p in PROTOCOLS for name in found if p in found[name].protocols]
    for number, (name, protocol) in enumerate(steps, 1):
        outcome, was_saved = outcome_of(name, protocol, size, seed)
        review.say(f"[{number}/{len(steps)}] {name}, {protocol}", outcome, was_saved)
        outcomes[name, protocol] = outcome
        resumed |= was_saved
    if resumed:
        print(review.how_to_retrain(), file=sys.stderr)
    entries = {
        name: _entry(method, outcomes[name, "inter"], outcomes.get((name, "intra")))
        for name, method in found.items()
    }
    return Scoreboard(entries, source_name(), size, seed, __version__)
