"""`ecgkit reproduce genetic`: the deep genetic ensemble, and lesson 10's evolved vote."""

import time
from itertools import product

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

from ecgkit.beats import DS1, DS2, index_beats, patient_split
from ecgkit.beats.fragments import DRAWS, FRAGMENT_CLASSES, load_fragments
from ecgkit.data import prepare
from ecgkit.evaluation import compare, confusion, labelled
from ecgkit.experiments import Result
from ecgkit.experiments.report import Report
from ecgkit.reproduction.papers import with_one_against_rest
from ecgkit.systems import get_system
from ecgkit.systems.dgec import (
    FOLDINGS,
    CrossValidation,
    build,
    cross_validate,
    fit_fold,
    make_folds,
)

SEEDS, BY_SEED = 5, "Accuracy by seed"
NOTE = (
    "best-expert is chosen on each training fold. The optimistic figure is no test: it is the\n"
    "leave-one-out accuracy of one search on all fragments, which that search was steered by."
)


def run(size: str, seed: int) -> Report:
    """The three runs, the optimistic figure, and what other draws and folds do to the score."""
    prepare("mitdb")
    fragments, model = load_fragments("narrow", seed), build(size, seed)
    started = time.perf_counter()
    outcome = _tested(size, seed)
    seconds = time.perf_counter() - started
    runs = [
        with_one_against_rest(Result.of(name, "intra", result, seconds=seconds, seed=seed))
        for name, result in outcome.results.items()
    ]
    dgec = outcome.results["dgec"]
    accuracies = {
        "tested: the search inside each training fold": dgec.accuracy,
        "optimistic: those searches' own scores": outcome.own_accuracy,
        "optimistic: fitness is the reported score": fit_fold(
            model, fragments, np.arange(len(fragments))
        ).final_.accuracy_,
    }
    tables = {
        f"dgec by class: {fragments}": dgec.table().rename(columns={"beats": "fragments"}),
        "dgec, tested and optimistic": labelled(pd.DataFrame({"accuracy": accuracies}).round(2)),
        "Accuracy by draw and folds, at size quick": _draws(seed),
        "Lesson 10's evolved vote and its rivals, on DS2": rivals(seed),
    }
    if size == "full":
        others = {each: _tested(size, each) for each in range(seed + 1, seed + SEEDS)}
        tables[BY_SEED] = _by_seed({seed: outcome, **others})
    return Report("genetic", size, seed, runs, tables, NOTE, summarize=_without_classes)


def _tested(size: str, seed: int) -> CrossValidation:
    """The seed sets the draw of fragments, the folds and the searches."""
    fragments = load_fragments("narrow", seed)
    return cross_validate(build(size, seed), fragments, make_folds(fragments, seed=seed), n_jobs=-1)


def _by_seed(outcomes: dict[int, CrossValidation]) -> pd.DataFrame:
    columns = {
        f"seed {seed}": {name: result.accuracy for name, result in outcome.results.items()}
        for seed, outcome in outcomes.items()
    }
    table = pd.DataFrame(columns)
    return labelled(table.assign(mean=table.mean(axis=1)).round(2))


def _draws(seed: int) -> pd.DataFrame:
    rows = {}
    for draw, folding in product(DRAWS, FOLDINGS):
        fragments = load_fragments(draw, seed)
        folds = make_folds(fragments, folding, seed)
        results = cross_validate(build("quick", seed), fragments, folds, n_jobs=-1).results
        rows[f"{draw}, {folding}"] = {
            "fragments": len(fragments),
            "people": len(set(fragments.people)),
            **{name: round(result.accuracy, 2) for name, result in results.items()},
        }
    return labelled(pd.DataFrame.from_dict(rows, orient="index"))


def _without_classes(report: Report, protocol: str) -> pd.DataFrame:
    """Seventeen classes are too many for a column each, so they get a table of their own."""
    by_class = [f"{label} {score}" for label in FRAGMENT_CLASSES for score in ("Se", "+P")]
    return report.usual_table(protocol).drop(columns=by_class)


def rivals(seed: int) -> pd.DataFrame:
    """The evolved vote beside simpler ways, all chosen on DS1's out-of-fold probabilities."""
    train, test = patient_split(index_beats(DS1 + DS2))
    system = get_system("genetic-vote", protocol="inter", random_state=seed).fit(train)
    ensemble = system.classifier_
    folded, search, classes = ensemble.out_of_fold_, ensemble.search_, ensemble.classes_

    def alone(name: str) -> float:
        return confusion(train.labels, classes[folded[name].argmax(axis=1)]).mean_sensitivity

    drawn = np.random.default_rng(seed).random(
        (ensemble.population * ensemble.generations, len(search.plain))
    )
    lucky = max(drawn, key=lambda genes: search.fitness(genes, ensemble.goal))
    stacker = LogisticRegression(class_weight="balanced", max_iter=1000)
    stacker.fit(np.hstack(list(folded.values())), train.labels)

    def scores(probabilities: dict[str, np.ndarray], labels: np.ndarray) -> pd.DataFrame:
        said = {
            "best member": classes[probabilities[max(folded, key=alone)].argmax(axis=1)],
            "plain voting": search.vote(search.plain).predict(probabilities),
            "stacking": stacker.predict(np.hstack(list(probabilities.values()))),
            "random search": search.vote(lucky).predict(probabilities),
            "genetic": ensemble.vote_.predict(probabilities),
        }
        return compare({name: confusion(labels, answer) for name, answer in said.items()})

    table = scores(ensemble.member_probabilities(system.describe(system.cut(test))), test.labels)
    table.insert(1, "mean Se in DS1", scores(folded, train.labels)["mean Se"])
    return table
