def the_random_split_flatters(intra):
    """About 98%, far above always-N, with high +P in every class"""
    assert round(intra.accuracy) == 98
    assert intra.table()["+P"].min() > 90


def new_patients_take_the_lead_away(intra, inter, always_n):
    """Most of the lead over always-N is gone. Almost no S beat is found"""
    assert inter.accuracy - always_n.accuracy < (intra.accuracy - always_n.accuracy) / 2
    assert inter.sensitivity["S"] < 3
    assert inter.table().loc["V", "+P"] < 80


def twins_are_the_cause(intra, control, same_record):
    """Less data costs almost nothing"""
    assert intra.accuracy - control.accuracy < 0.5
    assert same_record > 0.95


def rhythm_always_helps(mean_f1):
    """Rhythm helps at every weight"""
    assert (mean_f1["shape and rhythm"] > mean_f1["shape"]).all()


def the_gain_carries_over(inter, final):
    """mean Se rises by several points, while accuracy hardly shows it"""
    assert final.mean_sensitivity - inter.mean_sensitivity > 4
    assert abs(final.accuracy - inter.accuracy) < 2
    assert final.sensitivity["S"] < 50
    assert 700 < final.counts[0, 2] < 1400


def one_record_holds_most_s(shown):
    """Three quarters of DS2's S beats are in record 232"""
    assert round(shown.loc["only 232", "beats"] / shown.loc["all of DS2", "beats"], 2) == 0.75
    assert shown.loc["only 232", "Se"] < shown.loc["without 232", "Se"]


def meeting_him_helps_on_his_record_alone(his_results, final, without):
    """Training on record 201 improves the score on record 202"""
    gain = his_results["with 201"].sensitivity - his_results["without 201"].sensitivity
    assert gain.idxmax() == "S"
    assert gain["S"] > 20
    assert abs(final.accuracy - without.accuracy) < 0.5


def the_intervals_are_wide(shown):
    """The intervals of S and V are tens of points wide"""
    assert (shown["F1 high"] - shown["F1 low"])[["S", "V"]].min() > 20
