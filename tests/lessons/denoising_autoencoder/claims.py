def only_the_dae_denoises(shown):
    """The two filters hardly help"""
    gain = shown["noisy beats"] - shown.loc["nothing", "noisy beats"]
    assert gain[["band-pass", "wavelet"]].max() < 1
    assert 2 < gain["mean training beat"] < gain["DAE"] - 2


def clean_beats_lift_the_score(results):
    """The clean beats are nearly all right and lift the score"""
    assert results["model-1, clean beats"].accuracy > 96
    assert results["model-1, noisy beats"].accuracy < 90


def augmenting_helps(shown):
    """Both the SNR and the accuracy rise"""
    assert shown.loc["augmented DAE", "pooled"] > shown.loc["DAE", "pooled"]


def nstdb_has_a_strength_of_six(train):
    """In nstdb's noisy minutes it is about 6"""
    noisy = train[train.is_noisy]
    added = (noisy.noisy.x - noisy.clean.x).var(axis=1).mean()
    assert 5 < (added / noisy.clean.x.var(axis=1).mean()) ** 0.5 < 7


def one_kind_of_noise_was_learned(shown):
    """It has learned one kind of noise, and not noise in general"""

    def mean_se(model, kind):
        shown.controls["model"].value, shown.controls["kind"].value = model, kind
        return shown.result.sensitivity[["N", "R", "V"]].mean(axis=1)

    assert mean_se("augmented", "em")[8] > mean_se("model-1", "em")[8] + 5
    assert mean_se("augmented", "mains")[8] < mean_se("augmented", "em")[8] - 25


def both_paths_reach_the_paper(ladder):
    """The leaking denoiser alone reaches the paper's plain accuracy"""
    honest, reasons = (ladder[ladder["path"] == path] for path in ("improved", "reason"))
    assert honest["gain"].iloc[0] > honest["gain"].iloc[1] > 0
    assert min(honest["test"].iloc[-1], reasons["test"].iloc[0]) > ladder.loc["Published", "test"]
    assert 0 < reasons["gain"].iloc[1] < 0.5


def the_baseline_is_always_n(shown, test):
    """The first row is the always-N baseline, as in every lesson. Its accuracy is low here"""
    assert shown.index[0] == "always N"
    assert (test.labels == "R").mean() > (test.labels == "N").mean()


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


def training_noise_should_match(knobs):
    """Training works best with about as much noise as the test has"""
    se = _curve(knobs)
    assert -12 <= se.mean(axis=1).idxmax() <= 6
    assert se.loc[60, "N"] < se.loc[0, "N"] - 15


def the_denoiser_helps_s(knobs):
    """Switch `denoise` off, and fewer S beats are found"""
    assert _moved(knobs, {"denoise": False})["S"] < _moved(knobs, {})["S"]
