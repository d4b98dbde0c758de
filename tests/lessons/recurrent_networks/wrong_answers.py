import numpy as np

from ecgkit.models import LSTMClassifier


def spectral_entropy(power):
    share = power / power.sum()
    return -np.sum(share * np.log2(share))


def half_life(forget):
    return np.log(0.5) / np.log(1 - forget)


def sensitivity_without(found, total, record):
    return 100 * np.delete(found / total, record).mean()


def challenge(known):
    model = LSTMClassifier(32, channels=2, bidirectional=True, epochs=2)
    model.fit(known.x[:, ::10], known.labels)
    return lambda new: model.predict(new.x[:, ::10])
