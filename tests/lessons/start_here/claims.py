def always_n_is_the_share_of_n(labels):
    """It is 79% here"""
    assert round(100 * (labels == "N").mean()) == 79
