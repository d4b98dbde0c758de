import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import subsample
from ecgkit.models import DBN, Chain


def energy(v, h, weights, b, c):
    return v @ weights @ h + b @ v + c @ h


def chain_labels(claims):
    return np.array(list("NSVFQ"))[claims.argmax(axis=1)]


def challenge(known):
    few, stage = subsample(known, 100), DBN((20,), pretrain_epochs=50)
    model = make_pipeline(StandardScaler(), Chain([("S", stage), ("V", stage)]))
    model.fit(np.log(few.rr[:, :3] / few.rr[:, 3:]), few.labels)
    return lambda new: model.predict(np.log(new.rr[:, :3] / new.rr[:, 3:]))
