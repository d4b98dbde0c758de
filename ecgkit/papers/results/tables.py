"""Every table of the docs, by the name that marks its place there."""

from collections.abc import Callable
from functools import partial

from ecgkit.papers.ladders import STUDIES
from ecgkit.papers.results import own, papers
from ecgkit.papers.results.cells import Load, Rows

REVIEW_PAGES = {
    "engineered": ("rf-fusion", "tqwt-svm", "svm-ensemble", "ica-mlp"),
    "convolutional": ("mowpt-resnet", "cwt-cnn", "recurrence-cnn"),
    "recurrent": ("tf-lstm", "wavelet-blstm"),
}

TABLES: dict[str, Callable[[Load], Rows]] = {
    "headlines": papers.headlines,
    **{f"ladder-{name}": partial(papers.ladder, name) for name in STUDIES},
    **{f"choices-{name}": partial(papers.open_choices, name) for name in STUDIES},
    **{f"sweep-{name}": partial(papers.sweep, name) for name in ("ssae-intra", "ssae-inter")},
    "ssae": papers.ssae_runs,
    "dae": papers.dae_runs,
    "dbn": papers.dbn_runs,
    "genetic": papers.genetic_runs,
    "genetic-draws": papers.genetic_draws,
    "genetic-vote": papers.genetic_vote,
    **{
        f"review-{page}": partial(papers.review_runs, names) for page, names in REVIEW_PAGES.items()
    },
    "scoreboard-fair": partial(own.scoreboard, "fair"),
    "scoreboard-paper": partial(own.scoreboard, "paper"),
    "unseen-patients": own.unseen,
    "inside-classify": own.inside_classify,
    "calibration": own.calibration,
    "ablations": own.ablations,
    "detectors": partial(own.detectors, "Missed plus false"),
    "detectors-left-out": partial(own.detectors, "The same, each database"),
    "finders": own.finders,
    "ten-answers": own.answers,
    "other-answers": own.other_answers,
}
