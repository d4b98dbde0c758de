def n_is_the_control(probe, lost):
    """its patch is another normal beat, so it loses almost nothing"""
    assert lost[probe.labels == "N"].mean(axis=0).max() < 0.1


def the_others_hang_on_one_stretch(probe, lost):
    """With a normal one in its place, they lose much of their probability"""
    for label in set(probe.labels) - {"N"}:
        assert lost[probe.labels == label].mean(axis=0).max() > 0.3, label
