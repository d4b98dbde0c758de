def labels_matter_most(means):
    """The number of labels matters far more than the pretraining"""
    assert (means[1000] - means[3]).between(30, 55).all()


def pretraining_gains_little(means):
    """Pretraining gains little here"""
    is_transformer = means.index.str.startswith("transformer")
    assert (means[~is_transformer] - means.loc["none"]).max(axis=None) < 3
    assert (means[is_transformer] - means.loc["transformer, none"]).max(axis=None) < 4


def the_transformer_is_no_better(means):
    """The transformer is no better than the small dense network"""
    assert means.loc["transformer, none"].mean() < means.loc["none"].mean() + 1
    assert means.loc["transformer, masking", 3] < means.loc["masking", 3]
