def evolution_solves_the_toy(history, last, guesses):
    """Both genetic searches find the pattern within 1,500 tries"""
    assert max(history) == last.best[-1] == 40
    assert guesses.max() < 35


def rare_classes_get_low_thresholds(vote):
    """the search gives the rare classes low thresholds"""
    assert max(vote.thresholds[1:]) < vote.thresholds[0] / 2


def evolution_pays_in_false_alarms(table):
    """Evolution lifts mean Se far above the best member and plain voting"""
    genetic = table.loc["genetic"]
    assert genetic["mean Se"] > table.loc[["best member", "plain voting"], "mean Se"].max() + 15
    assert genetic["accuracy"] < table.loc["always N", "accuracy"]
    assert genetic["S +P"] < 50


def evolution_does_not_win(table):
    """random search gets nearly as fit, and does better on DS2"""
    fit, tested = table["mean Se in DS1"], table["mean Se"]
    assert 0 < fit["genetic"] - fit["random search"] < 3
    assert tested["genetic"] < tested["random search"] < tested["stacking"]


def judges_add_little(outcome):
    """A plain majority of the experts does about as well"""
    accuracy = {name: result.accuracy for name, result in outcome.results.items()}
    assert 0.5 < accuracy["dgec"] - accuracy["best-expert"] < 2.5
    assert abs(accuracy["dgec"] - accuracy["majority-vote"]) < 1


def a_longer_search_scores_itself_higher(model, outcome):
    """comes from a longer search on more fragments, and is about two points higher"""
    assert 1 < model.final_.accuracy_ - outcome.own_accuracy < 3
    assert abs(outcome.own_accuracy - outcome.results["dgec"].accuracy) < 1.5


def spectra_tell_who_it_was(accuracy, fragments):
    """more people in each class cost well over ten points"""
    assert accuracy["stratified"]["narrow"] - accuracy["stratified"]["wide"] > 13
    assert max(accuracy["by record"].values()) < 100 * (fragments.labels == "N").mean()


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def _moved(knobs, values):
    """Each class's sensitivity with these controls changed."""
    start = {name: knobs.controls[name].value for name in values}
    for name, value in values.items():
        knobs.controls[name].value = value
    found = knobs.result.now.confusion.sensitivity
    for name, value in start.items():
        knobs.controls[name].value = value
    return found


def evolution_trades_n_for_s(knobs):
    """Evolution finds more S beats, and pays with N beats"""
    se = _curve(knobs)
    assert se.loc[30, "S"] > se.loc[1, "S"] + 10
    assert se.loc[30, "N"] < se.loc[1, "N"]
    assert (se.loc[100] - se.loc[30]).abs().max() < 5


def accuracy_gives_up_s(knobs):
    """Almost no S beat is found any more"""
    assert _moved(knobs, {"goal": "accuracy"})["S"] < 5
