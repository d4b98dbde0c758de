"""A run for a paper: its table in Markdown or LaTeX, and its methods in words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from ecgkit._runtime.files import as_text
from ecgkit.beats.windows import RATE, window_bounds
from ecgkit.errors import EcgkitError
from ecgkit.evaluation.patients import DRAWS, SCORES
from ecgkit.experiments import Result
from ecgkit.experiments.comparison import FEWEST_PATIENTS
from ecgkit.pipelines.registry import CONTEXT, SEQUENCE
from ecgkit.systems.registry import system_classes
from ecgkit.workbench.advice import corrects_priors
from ecgkit.workbench.settings import Settings, settings_of
from ecgkit.workbench.wording import DATA, FEATURES, FILTERS, MODELS, OPTIONS, SCALINGS, listed

HEADINGS = ("Run", "Class", "Beats", *(f"{score} (%)" for score in SCORES))
LATEX = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    **{"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\\": r"\textbackslash{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "–": "--"},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # Either would be read as part of a row's end.
}


def _cell(value: float, low: float, high: float) -> str:
    if isnan(value):
        return "–"
    return f"{value:.1f}" if isnan(low) else f"{value:.1f} ({low:.1f}–{high:.1f})"


def _rows(runs: tuple[Result, ...]) -> Iterator[list[str]]:
    if not runs:
        raise EcgkitError("There is no run to put in the table. Give one or more.")
    for run in runs:
        for place, (label, row) in enumerate(run.table().iterrows()):
            cells = [_cell(*row[[score, f"{score} low", f"{score} high"]]) for score in SCORES]
            yield [run.name * (place == 0), str(label), f"{row['beats']:,.0f}", *cells]


def _caption(runs: tuple[Result, ...]) -> str:
    def about(run: Result) -> str:
        seeds = f"mean of {len(run.repeats) + 1} seeds" if run.repeats else "one seed"
        covered = "patients and seeds" if run.repeats else "patients, not seeds"
        patients = len(run.by_seed()[0])
        few = ", and too few patients to trust them" * (patients < FEWEST_PATIENTS)
        return (
            f"{'SIMULATED data. ' * (run.data == 'simulated')}{_split(settings_of(run))} "
            f"{_counted(patients, 'patient')}, {seeds}; 95% intervals over {covered}{few}."
        )

    if len(kinds := {about(run) for run in runs}) == 1:
        return kinds.pop()
    return " ".join(f"{run.name}: {about(run)}" for run in runs)


def to_markdown(*runs: Result) -> str:
    """Put runs into one Markdown table, with a caption that says what was scored.

    Parameters
    ----------
    *runs
        The runs, from `Workbench.run`, `load_run` or `evaluate`.

    Returns
    -------
    str
        A row for each run and class, with Se, +P and F1 and their 95% intervals.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, to_markdown
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> to_markdown(run)[:23]
    '| Run | Class | Beats |'
    """

    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$&~#])", r"\\\1", text)

    rule = ["---", "---", *["---:"] * 4]
    rows = [HEADINGS, rule, *([plain(cell) for cell in row] for row in _rows(runs))]
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), "", plain(_caption(runs)), ""])


def to_latex(*runs: Result) -> str:
    """Put runs into one LaTeX table, which needs no package.

    Parameters
    ----------
    *runs
        The runs, from `Workbench.run`, `load_run` or `evaluate`.

    Returns
    -------
    str
        The rows and the caption of `to_markdown`.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, to_latex
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> "tabular" in to_latex(run)
    True
    """
    escapes = str.maketrans(LATEX)
    head, *rows = (
        " & ".join(cell.translate(escapes) for cell in row) + r" \\"
        for row in (HEADINGS, *_rows(runs))
    )
    caption = rf"\caption{{{_caption(runs).translate(escapes)}}}"
    table = [r"\begin{tabular}{llrrrr}", r"\hline", head, r"\hline", *rows, r"\hline"]
    return "\n".join(
        [r"\begin{table}", r"\centering", caption, *table, r"\end{tabular}", r"\end{table}", ""]
    )


def predictions_csv(run: Result) -> str:
    """Give what a run said of every beat as CSV. No cell can be taken for a formula.

    Parameters
    ----------
    run
        What `Workbench.run` or `evaluate` returned. A stored run lacks the beats that are needed.

    Returns
    -------
    str
        The columns of `run.predictions()`, and the kind of data.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, predictions_csv
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> predictions_csv(run).split(",")[:5]
    ['record', 'sample', 'time_s', 'true', 'label']
    """
    table = run.predictions().assign(data=run.data)
    table["record"] = table["record"].map({name: as_text(name) for name in run.by_record})
    return str(table.to_csv(index=False, float_format="%.4f", lineterminator="\n"))


def _counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def _data(data: str) -> str:
    return DATA.get(data, "our own recordings")


def _split(own: Settings) -> str:
    train = _data(own.train_data)
    return {
        "validation": f"Cross-validation by patient, in {own.folds} folds, on "
        f"{'the half DS1 (de Chazal et al. 2004) of ' * (own.train_data == 'mitdb')}{train}.",
        "inter": f"Trained on DS1 and tested on DS2 (de Chazal et al. 2004) of {train}.",
        "intra": f"Trained on a random 80% of the beats of {train} and tested on the rest, so "
        "the same patients are on both sides.",
        "external": f"Trained on {train}, and tested on "
        f"{'another set of ' * (train == _data(own.test_data))}{_data(own.test_data)}.",
    }[own.protocol]


def _leads(own: Settings) -> str:
    def named(lead: str) -> str:
        return f"lead {lead}" if lead else "one lead (lead II where there was one)"

    if not own.test_data or own.test_lead in ("", own.lead):
        return named(own.lead)
    return f"{named(own.lead)} of the training data, and {named(own.test_lead)} of the test data"


def _pipeline(own: Settings) -> list[object]:
    before, after = (round(1000 * side / RATE) for side in window_bounds(own.window))
    features = listed(FEATURES.get(name, f"our own “{name}”") for name in own.features)
    return [
        set(own.features) != {CONTEXT}
        and f"Each signal was brought to {RATE} Hz{FILTERS[own.filter]}, and cut from {before} ms "
        f"before each beat to {after} ms after it{SCALINGS[own.scaling]}.",
        f"The features were {features}, standardised on the training beats.",
        f"The classifier was {MODELS.get(own.model, f'our own “{own.model}”')}, trained on at "
        f"most {own.per_class:,} beats of each class"
        f"{f', of which {own.train_share:.1%} were kept' * (own.train_share < 1)}.",
        own.retimed and "Re-timed copies of the training recordings were added.",
        *(texts.get(getattr(own, name)) for name, texts in OPTIONS.items()),
    ]


def _system(own: Settings) -> list[object]:
    citation = getattr(system_classes().get(own.system), "citation", "").rstrip(".")
    knobs = listed(f"{name} = {value}" for name, value in own.knobs)
    return [
        f"The classifier was the system “{own.system}”{f', after {citation}' * bool(citation)}.",
        f"Its hyperparameters were {knobs}.",
        own.train_share < 1 and f"Of its training beats, {own.train_share:.1%} were kept.",
    ]


def methods(run: Result) -> str:
    """Describe a run in words, for the methods section of a paper.

    Parameters
    ----------
    run
        What `Workbench.run`, `load_run` or `evaluate` returned.

    Returns
    -------
    str
        One paragraph, written from the run's settings: data, method, scoring and software.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench, methods
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> "logistic regression" in methods(run)
    True
    """
    own, patients = settings_of(run), len(run.by_seed()[0])
    if own.model == SEQUENCE:
        own = replace(own, decomposition="none", resampling="none", voting="none")
    if own.model in MODELS and not corrects_priors(own):
        own = replace(own, priors="none")
    if own.protocol == "validation" and own.records:  # It passes over those outside DS1.
        own = replace(own, records=tuple(set(own.records) & set(run.by_record)) or own.records)
    has_mitdb = "mitdb" in (own.train_data, own.test_data)
    limited = (
        "Data that holds any of the records" if own.test_data else "That was limited to the records"
    )
    seeds = f"seeds {own.seed} to {own.seed + own.seeds - 1}" if run.repeats else f"seed {own.seed}"
    thresholds = {"S": own.s_threshold, "V": own.v_threshold}
    sentences = [
        run.data == "simulated" and "SIMULATED data stood in for the databases named here.",
        _split(own),
        has_mitdb
        and own.test_data
        and "The Arrhythmia Database's four paced records were not used.",
        own.records
        and f"{limited} {listed(own.records)}{' was limited to those' * bool(own.test_data)}.",
        run.skipped
        and f"We left out {_counted(len(run.skipped), 'record')}: {listed(run.skipped)}.",
        f"We read {_leads(own)}, at the annotated beat positions.",
        *(_system(own) if own.system else _pipeline(own)),
        *(f"The score of {c} was divided by {t:g}." for c, t in thresholds.items() if t != 1),
        own.noise
        and f"Electrode motion and muscle noise from {DATA['nstdb']} were added to the test "
        f"signals, at {own.noise:g} times their standard deviation.",
        own.shift_ms and f"Test beat positions were moved at random by up to {own.shift_ms:g} ms.",
        f"We scored {run.confusion.counts.sum():,} beats of the AAMI classes "
        f"{listed(run.confusion.classes)}, from {_counted(patients, 'patient')}, with {seeds}.",
        f"The 95% intervals come from {DRAWS:,} resamples of the patients"
        + (
            ", widened by Student's t for the spread between seeds; scores are means over seeds."
            if run.repeats
            else ", and do not cover the choice of seed."
        ),
        *run.notes,
        f"Software: {listed(f'{name} {number}' for name, number in run.versions.items())}.",
    ]
    return " ".join(sentence for sentence in sentences if isinstance(sentence, str) and sentence)
