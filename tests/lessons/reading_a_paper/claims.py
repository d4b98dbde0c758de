def both_paths_reach_the_paper(dae):
    """the leaking denoiser alone reaches the paper's plain accuracy"""
    honest, reasons = (dae[dae["path"] == path] for path in ("improved", "reason"))
    assert honest["gain"].argmax() == 0
    assert (honest["test"] > dae.loc["The paper", "test"]).tolist() == [False, False, True]
    assert min(honest["test"].iloc[-1], reasons["test"].iloc[0]) > dae.loc["The paper", "test"]
    assert 0 < reasons["gain"].iloc[1] < 0.5


def timing_gains_most(dbn):
    """Among the honest steps, timing gains most"""
    honest = dbn[dbn["path"] == "improved"]
    assert "timing" in honest["gain"].idxmax()
    after = honest["gain"].argmax() + 1
    assert honest["gain"].iloc[after] < 0 < honest["validation F1"].diff().iloc[after]
    assert honest["test"].iloc[-1] > dbn.loc["The paper", "test"] + 0.5


def the_draw_passes_the_paper(dbn):
    """the largest step is no leak"""
    largest = dbn.loc[dbn["gain"][dbn["path"] == "reason"].idxmax()]
    assert "first beats" in largest.name
    assert not largest["leak"]
    assert largest["test"] > dbn.loc["The paper", "test"]


def only_a_gross_leak_passes(studies):
    """The honest steps pass the paper, once the system reads a second lead"""
    same = studies["ssae-intra"]
    paper = same.loc["The paper", "test"]
    assert "Both leads" in (same["test"][same["path"] == "improved"] > paper).idxmax()
    assert (same["test"][same["path"] == "reason"] > paper).tolist() == [False, False, True]


def honest_steps_beat_the_leaks(studies):
    """the honest steps gain more than all the leaks together, and pass the paper"""
    new = studies["ssae-inter"]
    honest, leaks = (new[new["path"] == path] for path in ("improved", "reason"))
    assert honest["test"].iloc[-1] > max(new.loc["The paper", "test"], leaks["test"].iloc[-1])
    assert honest["gain"].argmax() == 0
    gains = honest[["S F1", "S F1 without 232"]].diff()
    assert "Made-up" in (step := gains["S F1"].idxmax())
    assert gains.loc[step, "S F1 without 232"] <= 0


def timing_passes_and_averaging_overshoots(studies):
    """The SVM passes its paper, and the forest draws level"""
    for study in (studies["rf-fusion"], studies["tqwt-svm"]):
        paper, honest = study.loc["The paper", "test"], study[study["path"] == "improved"]
        assert "RR ratios" in honest["gain"].idxmax()
        assert honest.loc[honest["gain"].idxmax(), "test"] > paper - 0.05 > study["test"].iloc[0]
        assert study["test"][study["path"] == "reason"].iloc[-1] > paper + 0.4


def accuracy_rises_and_s_falls(cnn, honest):
    """it falls to less than half of what it was"""
    s = honest["S F1"]
    assert round(honest["gain"].iloc[1:3].sum()) == 4
    assert s.iloc[2] < s.iloc[0] / 2
    assert s.iloc[3] - s.iloc[2] > (s.iloc[0] - s.iloc[2]) / 2
    assert honest["test"].max() < cnn.loc["The paper, as plain accuracy", "test"]


def one_patient_hides_the_last_gains(honest):
    """Without that patient, the final network has the highest S F1"""
    assert honest["S F1"].iloc[3:].is_monotonic_decreasing
    assert (
        honest["validation F1"].idxmax() == honest["S F1 without 232"].idxmax() == honest.index[-1]
    )


def the_benchmark_is_close_and_few_find_s(shown):
    """Most methods end within a few points of always-N's accuracy"""
    methods = shown.drop("always N")
    assert ((methods["accuracy"] - shown.loc["always N", "accuracy"]).abs() < 4).mean() > 0.6
    assert (methods["V Se"] > 50).mean() > 0.7
    assert (methods["S Se"] > 30).sum() <= 3
    assert methods["svdb V F1"].drop("unseen-ds1").max() < 50
    largest = methods.nlargest(2, "numbers")["accuracy"]
    assert (largest - shown.loc["always N", "accuracy"]).abs().max() < 1.5


def timing_finds_s(fair):
    """The five methods with the most S beats found are all given the timing"""
    timed = {"unseen-ds1", "cwt-cnn", "svm-ensemble", "rf-fusion", "genetic-vote"}
    assert set(fair.table()["S Se"].nlargest(5).index) == timed


def the_lead_on_s_is_within_chance(fair, scores):
    """Lesson 11's model is then level with"""
    assert scores["F1"].idxmax() == "unseen-ds1"
    level = scores.loc[["unseen-ds1", "svm-ensemble"], "F1 without 232"]
    assert level.max() - level.min() < 2
    assert (fair.difference("svm-ensemble", "unseen-ds1").loc[["S", "V"], "F1 low"] < 0).all()


def half_trail_always_n(shown):
    """About half of the methods are less accurate than always-N"""
    own, fair = shown["as its paper trained"], shown["equal conditions"]
    assert 0.35 < (own.drop("always N") < own["always N"]).mean() < 0.65
    assert (fair - own)[["dbn-sodp", "dae-chain"]].min() > 10
    assert own["rf-fusion"] > fair["rf-fusion"]


def the_input_matters_more_than_the_model(v_f1):
    """Read down, and the kind of model matters far less"""
    gains = v_f1["minus the usual beat"] - v_f1["the beat"]
    assert gains.min() > 1.25 * (v_f1.max() - v_f1.min()).max()


def amplitude_and_one_person_close_the_gap(studies):
    """about halves the errors"""
    errors = 100 - studies["tf-lstm"]["test"]
    assert 0.4 < errors.iloc[1] / errors.iloc[0] < 0.6
    assert errors["Each rhythm from one person"] < errors.iloc[0] / 2


def an_easier_test_gains_more_than_a_better_system(shown):
    """The last two rows have higher figures still"""
    assert shown["mean F1"].iloc[:4].is_monotonic_increasing
    assert shown["accuracy"].iloc[3:].min() > shown["accuracy"].iloc[2]
    assert shown["S Se"].iloc[4] > shown["S Se"].iloc[3] + 20
