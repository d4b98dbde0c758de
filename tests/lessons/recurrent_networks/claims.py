def n_is_the_control(probe, lost):
    """its patch is another normal beat, so it loses almost nothing"""
    assert lost[probe.labels == "N"].mean(axis=0).max() < 0.1


def the_others_hang_on_one_stretch(probe, lost):
    """With a normal one in its place, they lose much of their probability"""
    for label in set(probe.labels) - {"N"}:
        assert lost[probe.labels == label].mean(axis=0).max() > 0.3, label


def nine_strips_in_ten_are_right(rhythms):
    """About nine strips in ten are right"""
    assert 85 < rhythms.accuracy < 95


def the_small_blstm_trails_its_paper(shown):
    """ends about two points below the published figure"""
    row = shown.loc["wavelet-blstm"]
    assert 1 < row["published"] - row["accuracy"] < 3.5


def the_race_is_close_and_few_find_s(shown):
    """Most methods end within a few points of always-N's accuracy"""
    methods = shown.drop("always N")
    assert ((methods["accuracy"] - shown.loc["always N", "accuracy"]).abs() < 4).mean() > 0.7
    assert (methods["V Se"] > 50).mean() > 0.7
    assert (methods["S Se"] > 30).sum() <= 3
    largest = methods.nlargest(2, "numbers")["accuracy"]
    assert (largest - shown.loc["always N", "accuracy"]).abs().max() < 1.5


def timing_finds_s(race):
    """The five methods with the most S beats found are all given the timing"""
    timed = {"unseen-ds1", "cwt-cnn", "svm-ensemble", "rf-fusion", "genetic-vote"}
    assert set(race.table()["S Se"].nlargest(5).index) == timed


def the_lead_on_s_is_within_chance(race, scores):
    """Lesson 11's model leads either way"""
    assert (scores[["F1", "F1 without 232"]].idxmax() == "unseen-ds1").all()
    assert race.difference("cwt-cnn", "unseen-ds1").loc["S", "F1 low"] < 0
    assert (race.difference("svm-ensemble", "unseen-ds1").loc[["S", "V"], "F1 low"] < 0).all()


def half_trail_always_n(shown):
    """About half of the methods are less accurate than always-N"""
    own, fair = shown["as its paper trained"], shown["fair race"]
    assert 0.35 < (own.drop("always N") < own["always N"]).mean() < 0.65
    assert (fair - own)[["dbn-sodp", "dae-chain"]].min() > 10
    assert own["rf-fusion"] > fair["rf-fusion"]


def the_input_matters_more_than_the_model(v_f1):
    """Read down, and the kind of model matters far less"""
    gains = v_f1["minus the usual beat"] - v_f1["the beat"]
    assert gains.min() > 1.25 * (v_f1.max() - v_f1.min()).max()


def amplitude_and_one_person_close_the_gap(ladder):
    """about halves the errors"""
    errors = 100 - ladder["test"]
    assert 0.4 < errors.iloc[1] / errors.iloc[0] < 0.6
    assert errors["Each rhythm from one person"] < errors.iloc[0] / 2


def _curve(knobs, score="Se"):
    """The first curve, as means over the seeds: a row for each value, a column for each class."""
    return knobs.fill().table().pivot_table(score, knobs.result.knob, "class")


def v_needs_few_units(knobs):
    """Four units already find most V beats"""
    se = _curve(knobs)
    assert se.loc[4, "V"] > 75
    assert (se.loc[64] - se.loc[4])[["N", "S"]].mean() > 10
