"""What every system has: its knobs, and the stages from a recording's beats to their labels."""

from __future__ import annotations

import hashlib
import time
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Self, dataclass_transform

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import gen_batches
from sklearn.utils.validation import check_is_fitted

from ecgkit._runtime.digests import is_own_module
from ecgkit._runtime.progress import track
from ecgkit.beats import CLASSES, BeatIndex, Beats, index_beats, random_split, subsample
from ecgkit.beats.dataset import class_counts
from ecgkit.beats.filters import FILTERS, Filter
from ecgkit.beats.scaling import SCALINGS
from ecgkit.beats.sources import BeatSource, Cut
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.beats.windows import RATE
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.features.own_recording import against_own_recording, timing, with_steadiness
from ecgkit.models.base import global_seed, groups_parameter
from ecgkit.models.decomposition import OneAgainstOne, class_scores, couple
from ecgkit.models.sizes import stored_numbers
from ecgkit.models.thinning import thinning_factors
from ecgkit.systems.knobs import ALL, Knob, knob
from ecgkit.systems.studies import Ablation, Knobs, Tuning

BEATS_AT_ONCE = 4096
SIDES = (50.0, 100, 150, 200, 250, 300, 400, 500, 700, 1000)
# Every system that has a name. Defining a class enters it here.
SYSTEMS: dict[str, type[System]] = {}
# The last two autoencoders with their seconds, since runs in a row often differ only after them.
_pretrained: OrderedDict[str, tuple[Any, float]] = OrderedDict()


@dataclass_transform(kw_only_default=True, eq_default=False)
class _Declared(ClassifierMixin, BaseEstimator):
    """Makes each subclass a dataclass, so that its knobs are scikit-learn's parameters."""

    def __init_subclass__(cls, **options: Any) -> None:
        dataclass(cls, kw_only=True, eq=False, repr=False)
        super().__init_subclass__(**options)


class System(_Declared):
    """A whole method, from a recording's beats to their labels. It is a scikit-learn classifier.

    `get_system` returns the course's systems. For one of your own, write a subclass with a `name`,
    its knobs, and the method `classifier`. Add `features` if the classifier does not read the
    waveform itself.

    Parameters
    ----------
    before_ms, after_ms
        How much signal to keep before each R peak and from it on, in ms.
    filter
        The filter for the whole signal, as in `load_beats`.
    scaling
        How each beat is scaled, as in `load_beats`.
    per_class
        The largest number of training beats of each class.
    timing
        Whether features of the RR intervals are added.
    steadiness
        Whether the RR features also compare each interval with those of the last minute.
    relative
        Whether each beat is replaced by its absolute difference from its record's median beat.
    correct_priors
        Whether Bayes' rule undoes what `per_class` did to the shares of the classes.
    random_state
        The seed of everything random in the training.

    Examples
    --------
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.systems import System, knob
    >>> class Tree(System):
    ...     depth: int = knob(4, "The most questions about a beat.", (1, 4, 16))
    ...
    ...     def classifier(self):
    ...         return DecisionTreeClassifier(max_depth=self.depth, random_state=self.random_state)
    >>> tree = Tree(timing=True, per_class=200).fit(index_beats(["106", "119"]))
    >>> tree.predict(index_beats("200")[:10]).shape
    (10,)
    """

    name: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    # Filters of the paper's own, beside those of `load_beats`.
    filters: ClassVar[Mapping[str, Filter]] = {}

    # The defaults are for new patients, at the size "full". These change them, in this order.
    paper: ClassVar[Mapping[str, Knobs]] = {}  # By the paper's protocol, "intra" or "inter".
    quick: ClassVar[Knobs] = {}
    variants: ClassVar[Mapping[str, Knobs]] = {}

    # The paper's intra-patient task: its classes, or else the class of each annotation symbol.
    classes: ClassVar[tuple[str, ...]] = tuple(CLASSES)
    by_symbol: ClassVar[Mapping[str, str]] = {}
    protocols: ClassVar[tuple[str, ...]] = ("intra", "inter")
    inter_classes: ClassVar[tuple[str, ...]] = INTER_CLASSES  # Those of DS1 that it trains on.

    # The `reproduce` experiment that runs it, and the published accuracy by run and protocol.
    experiment: ClassVar[str] = ""
    published: ClassVar[Mapping[tuple[str, str], float]] = {}
    # By protocol: why the published figure does not measure quite what ours does.
    caveats: ClassVar[Mapping[str, str]] = {}
    ablations: ClassVar[Mapping[str, Ablation]] = {}

    before_ms: float = knob(
        278.0, "The signal that is kept before the R peak.", SIDES, "ms", stage="beats"
    )
    after_ms: float = knob(
        500.0, "The signal that is kept from the R peak on.", SIDES, "ms", stage="beats"
    )
    filter: str = knob("none", "The filter for the whole signal.", tuple(FILTERS), stage="beats")
    scaling: str = knob(
        "none", "How each beat is scaled by its own values.", SCALINGS, stage="beats"
    )
    per_class: int = knob(
        ALL,
        "The most training beats of each class.",
        (10, 200, 500, 2000, 5000, ALL),
        "beats",
        stage="beats",
    )
    timing: bool = knob(False, "Add features of the RR intervals.", stage="features")
    steadiness: bool = knob(
        False, "With timing: also compare each interval with those nearby.", stage="features"
    )
    relative: bool = knob(
        False, "Read how each beat differs from its record's median beat.", stage="features"
    )
    correct_priors: bool = knob(False, "Undo what per_class did to the shares of the classes.")
    random_state: int = 0

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if name := vars(cls).get("name"):
            # The files are read on first use, so a built-in name may not be entered yet.
            known = SYSTEMS.get(name, cls).__module__
            built_in = f"{__package__}.{name.replace('-', '_')}"
            if any(is_own_module(one) and one != cls.__module__ for one in (known, built_in)):
                raise EcgkitError(f"The system {name!r} is built in. Choose another name.")
            SYSTEMS[name] = cls

    # Its settings.

    @classmethod
    def knobs(cls) -> dict[str, Knob]:
        """Each knob's help, values and unit, by its name."""
        found = {
            one.name: one.metadata["knob"]
            for owner in reversed(cls.__mro__)
            if issubclass(owner, System)
            for one in fields(owner)
            if "knob" in one.metadata
        }
        return found | {"filter": found["filter"]._replace(values=(*FILTERS, *cls.filters))}

    @classmethod
    def settings(cls, variant: str | None, protocol: str | None, size: str) -> dict[str, Any]:
        """The knobs that `get_system` changes from their defaults."""
        quick = cls.quick if size == "quick" else {}
        return {**cls.paper.get(protocol or "", {}), **quick, **cls.variants.get(variant or "", {})}

    def set_params(self, **knobs: Any) -> Self:
        """Change knobs by their names, and return the system."""
        own = self.knobs()
        for name, value in knobs.items():
            if name in own:
                value = own[name].checked(name, value)
            elif name != "random_state" and (name, value) not in self.get_params().items():
                require_choice(f"knob of {self.name or type(self).__name__}", name, own)
            setattr(self, name, value)
        return self

    def knob_values(self) -> dict[str, Any]:
        """The value of each knob."""
        return {name: getattr(self, name) for name in self.knobs()}

    def help(self) -> str:
        """What the system is, and each knob with its value."""
        about = (type(self).__doc__ or "").strip().partition("\n")[0]
        lines = [f"{self.name}: {about}", *[f"  After {self.citation}"] * bool(self.citation)]
        lines += [f"  Variants: {', '.join(self.variants)}"] * bool(self.variants)
        for name, own in self.knobs().items():
            lines.append(f"  {name} = {getattr(self, name)} ({own.allowed()}). {own.help}")
        return "\n".join(lines)

    @property
    def window(self) -> tuple[int, int]:
        """The samples before the R peak and from it on, at 360 Hz."""
        return round(self.before_ms * RATE / 1000), round(self.after_ms * RATE / 1000)

    @property
    def cutting(self) -> Cut:
        """The window, the filter and the scaling."""
        return Cut(self.window, self.filters.get(self.filter, self.filter), self.scaling)

    # What a subclass defines.

    def features(self) -> Any:
        """An unfitted transformer from `rows` to features, or None for the rows themselves."""
        return None

    def classifier(self) -> Any:
        """An unfitted scikit-learn classifier for the features."""
        raise EcgkitError(f"{type(self).__name__} has no classifier. Define `classifier(self)`.")

    def rows(self, beats: Beats) -> np.ndarray:
        """What `features` reads of the cut beats."""
        return beats.x

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        """The features, with those of the RR intervals added."""
        return np.hstack([table, timing(beats)])

    @property
    def timing_columns(self) -> int:
        """How many RR features the knobs add."""
        return self.timing * (4 + 3 * self.steadiness)

    # The stages, in order.

    def fit(self, beats: Any, y: Any = None) -> Self:
        """Train on labelled beats.

        Parameters
        ----------
        beats
            Beats from `index_beats`, or beats that `cut` has returned.
        y
            A label for each beat. The default is `beats.labels`.
        """
        if y is not None:
            if np.shape(y) != (len(_require_beats(beats)),):
                raise EcgkitError("Training needs one label for every beat. Give as many as beats.")
            beats = replace(beats, labels=np.asarray(y, dtype=str))
        train = self.prepare(beats)
        is_own = is_own_module(type(self).__module__)
        with nullcontext() if is_own else global_seed(self.random_state):
            self.pretrain(train)
            return self.fit_classifier(self.classifier(), *self.fit_features(train), train)

    def prepare(self, beats: Any) -> Any:
        """Draw the training beats, and cut them."""
        self.set_params(**self.knob_values())  # As scikit-learn does, check them only now.
        self.classes_ = np.unique(_require_beats(beats).labels)
        if len(self.classes_) < 2 or "" in self.classes_:
            raise EcgkitError("Training needs a label for every beat, and two classes or more.")
        drawn = self.draw(beats)
        self.factors_ = thinning_factors(beats.labels, drawn.labels, self.classes_)
        self.training_beats_, self.reused_seconds_ = len(drawn), 0.0
        names = (source.name for source in getattr(beats, "sources", ()))
        self._persons = dict(zip(names, getattr(beats, "persons", ()), strict=True))
        self.training_counts_ = class_counts(drawn.labels)
        return self.cut(drawn)

    def draw(self, beats: Any) -> Any:
        """The beats to train on."""
        return subsample(beats, self.per_class, self.random_state)

    def cut(self, beats: Any) -> Any:
        """The beats with this system's filter, window and scaling."""
        if isinstance(_require_beats(beats), BeatIndex):
            return beats.cut(self._cut_source)
        if not self._is_cut(beats):
            raise EcgkitError(
                "These beats were not cut as this system cuts them. Give it the beats of "
                "`index_beats`, and it cuts its own."
            )
        return beats

    def _is_cut(self, beats: Beats) -> bool:
        found = beats.x.shape[1], getattr(beats, "before", self.window[0])
        lacks_timing = self.steadiness and beats.rr.shape[1] == 4
        return found == (sum(self.window), self.window[0]) and not lacks_timing

    def _cut_source(self, source: BeatSource, places: np.ndarray) -> Beats:
        if self._reads_whole_record():
            return self._timed(self._waves(source))[places]
        return source.beats(self.cutting, places)

    def _reads_whole_record(self) -> bool:
        return self.steadiness or self.relative  # Both measure a beat against all of its record.

    def _waves(self, source: BeatSource) -> Beats:
        beats = source.beats(self.cutting)
        return self._differences(beats) if self.relative else beats

    def _differences(self, beats: Beats) -> Beats:
        return against_own_recording(beats)

    def _timed(self, beats: Beats) -> Beats:
        return with_steadiness(beats) if self.steadiness else beats

    def pretrain(self, *parts: Any) -> None:
        """Learn from cut beats without their labels. Most systems do not."""

    def fit_features(self, train: Any) -> tuple[Any, Any]:
        """Fit the features, and return the rows and labels that the classifier trains on."""
        self.features_, table = self.features(), self.rows(train)
        if self.features_ is not None:
            table = self.features_.fit_transform(table, train.labels)
        return self.add_timing(table, train) if self.timing else table, train.labels

    def fit_classifier(self, classifier: Any, x: Any, labels: Any, train: Any) -> Self:
        """The last stage of `fit`. A classifier that takes `groups` gets each row's patient."""
        more = {}
        if (keyword := groups_parameter(classifier)) and len(labels) == len(train):
            records = train.records.tolist()
            more[keyword] = np.array([self._persons.get(name, name) for name in records])
        self.classifier_ = classifier.fit(x, labels, **more)
        return self

    def describe(self, beats: Any) -> np.ndarray:
        """The features of cut beats, as the classifier reads them."""
        table = self.rows(beats)
        table = table if self.features_ is None else self.features_.transform(table)
        return self.add_timing(table, beats) if self.timing else table

    def class_scores(self, x: np.ndarray) -> np.ndarray:
        """From the features, a score for each of `classes_`."""
        scores = class_scores(self.classifier_, x, self.classes_)
        if not isinstance(self.classifier_, OneAgainstOne):
            return scores
        # The vote gives the label. But a correction of the priors needs probabilities.
        coupled = np.zeros_like(scores)
        coupled[:, np.isin(self.classes_, self.classifier_.classes_)] = couple(self.classifier_, x)
        return favouring(coupled, scores.argmax(axis=1))

    def predict_proba(self, beats: Any) -> np.ndarray:
        """Each beat's score for each of `classes_`. They add up to 1, but are not calibrated."""
        check_is_fitted(self)
        scores = self.all_scores(beats)
        if self.correct_priors:
            scores = scores * self.factors_
            scores /= scores.sum(axis=1, keepdims=True)
        return scores

    def all_scores(self, beats: Any) -> np.ndarray:
        """The scores before any correction of the priors."""
        return np.vstack([*map(self._batch_scores, self.batches(beats))])

    def _batch_scores(self, batch: Any) -> np.ndarray:
        return self.class_scores(self.describe(batch))

    def batches(self, beats: Any) -> Iterator[Any]:
        """The beats, cut a batch at a time so that memory stays small."""
        if not len(_require_beats(beats)):
            raise EcgkitError("There is no beat to label. Give at least one.")
        for rows in track(list(gen_batches(len(beats), BEATS_AT_ONCE)), "Labelling"):
            yield self.cut(beats[rows])

    def decide(self, scores: np.ndarray) -> np.ndarray:
        """Each beat's label, from its scores."""
        return np.asarray(self.classes_[scores.argmax(axis=1)])

    def predict(self, beats: Any) -> np.ndarray:
        """Each beat's label. The beats' own labels are not read."""
        return self.decide(self.predict_proba(beats))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "classifier_")

    def fit_or_reuse(self, estimator: Any, x: np.ndarray, **arrays: np.ndarray) -> Any:
        """`estimator.fit(x, **arrays)`, unless the same was fitted just before."""
        digest = hashlib.sha256(ascii([type(estimator), estimator.get_params(), x.shape]).encode())
        for array in (x, *arrays.values()):
            digest.update(np.ascontiguousarray(array).data)
        if (key := digest.hexdigest()) in _pretrained:
            self.reused_seconds_ += _pretrained[key][1]
        else:
            started = time.perf_counter()
            _pretrained[key] = estimator.fit(x, **arrays), time.perf_counter() - started
        _pretrained.move_to_end(key)
        if len(_pretrained) > 2:
            _pretrained.popitem(last=False)
        return _pretrained[key][0]

    # What the experiments ask of it.

    def stored_numbers(self) -> int:
        """How many weights, support vector entries and tree nodes the fitted system keeps."""
        return stored_numbers([part for name, part in vars(self).items() if name in _PARTS])

    def measure(self, test: BeatIndex, predicted: np.ndarray) -> dict[str, Any]:
        """Further figures that the paper reports. It is called once the labels have been given."""
        return {}

    @classmethod
    def task(cls, seed: int = 0, **options: Any) -> tuple[BeatIndex, BeatIndex]:
        """The training and test beats of the paper's own intra-patient task."""
        beats = index_beats()
        if cls.by_symbol:
            beats = beats[np.isin(beats.symbols, list(cls.by_symbol))]
            labels = np.array([cls.by_symbol[symbol] for symbol in beats.symbols.tolist()])
            beats = replace(beats, labels=labels)
        return random_split(beats.of_classes(cls.classes), seed=seed, **options)

    @classmethod
    def scoreboard_rows(cls) -> dict[str, str | None]:
        """The variant in each of its rows."""
        return {cls.name: None} if "inter" in cls.protocols else {}

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        """What the fair view tunes."""
        return Tuning("timing", (False, True))


_PARTS = ("pretrained_", "features_", "classifier_")


def _require_beats(beats: Any) -> Any:
    if not hasattr(beats, "labels"):
        raise EcgkitError(
            f"A system cuts its own beats, so it cannot take {type(beats).__name__}. "
            'Give it beats from `index_beats`, such as index_beats(["101", "106"]).'
        )
    return beats


def favouring(scores: np.ndarray, winners: np.ndarray) -> np.ndarray:
    """The scores, with each row's winning column raised to be its highest.

    A chain of stages can pick a class whose score is not the highest, and two can tie. Whatever
    takes the highest score for the label must still give the system's.
    """
    rows, scores = np.arange(len(scores)), scores.copy()
    is_behind = scores.argmax(axis=1) != winners
    scores[rows[is_behind], winners[is_behind]] = 1.001 * scores[is_behind].max(axis=1)
    scores[is_behind] /= scores[is_behind].sum(axis=1, keepdims=True)
    return scores
