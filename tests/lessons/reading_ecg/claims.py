from ecgkit.data import load_record


def rare_classes_come_from_few(overview):
    """Two records hold over half of the S beats, and two hold about nine in ten of the F beats"""
    assert overview.loc["S", "% in richest two"] > 50
    assert 85 < overview.loc["F", "% in richest two"] < 95


def classes_are_unequal(overview):
    """More than four beats in five are N, and fewer than one in a hundred is F"""
    assert overview.loc["N", "% of all"] > 80
    assert overview.loc["F", "% of all"] < 1


def one_n_in_nine_is_in_fibrillation(symbols, aami_class):
    """About one N beat in nine is of this kind"""
    normal = fibrillating = 0
    for name in symbols:
        record, rhythm = load_record(name), ""
        for label, note in zip(aami_class(record.symbols), record.notes, strict=True):
            rhythm = note if note.startswith("(") else rhythm
            normal += label == "N"
            fibrillating += label == "N" and rhythm == "(AFIB"
    assert round(normal / fibrillating) == 9
