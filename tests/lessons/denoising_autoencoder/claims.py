def clean_beats_lift_the_score(results):
    """The clean beats are nearly all right and lift the score"""
    assert results["clean beats"].accuracy > 96
    assert results["noisy beats"].accuracy < 90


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


def only_the_dae_denoises(decibels):
    """The filter hardly helps"""
    assert decibels["band-pass, 0.5 to 40 Hz"] < decibels["nothing"] + 1.5
    assert decibels["flat line"] == 0
    assert decibels["DAE"] > decibels["mean training beat"] + 3


def the_denoiser_wins_much_back(said, same):
    """Noise costs a lot, and the denoiser wins much of it back"""
    clean, noisy, denoised = ((one == same.labels).mean() for one in said.values())
    assert clean - noisy > 0.12
    assert denoised - noisy > (clean - noisy) / 3


def the_leak_shows_its_gain(shown, chain, leaky, test):
    """With the leak, the score rises by several points"""
    assert shown.result
    assert leaky.score(test).accuracy > chain.score(test).accuracy + 3


def augmenting_helps(results):
    """The accuracy rises, above all on the noisy beats"""
    every, noisy = (
        results[f"augmented, {part} beats"].accuracy - results[f"model-1, {part} beats"].accuracy
        for part in ("all", "noisy")
    )
    assert noisy > every > 0
