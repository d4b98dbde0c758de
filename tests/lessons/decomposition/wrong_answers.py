from ecgkit.models import MLP, SafeSMOTE


def weighted_vote(duels):
    return (duels > 0.5).sum(axis=1).argmax()


def synthetic_beats(counts):
    return sum(max(counts.values()) - count for count in counts.values())


def challenge(known):
    x, labels = SafeSMOTE(ratio=1.0).fit_resample(known.x[:, ::8], known.labels)
    model = MLP(40, epochs=3).fit(x, labels)
    return lambda new: model.predict(new.x[:, ::8])
