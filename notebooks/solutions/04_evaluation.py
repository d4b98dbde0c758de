"""Worked answers to lesson 04."""

import numpy as np
from sklearn.neighbors import KNeighborsClassifier


def mean_sensitivity(counts):
    beats = counts.sum(axis=1)
    present = beats > 0
    return 100 * np.mean(np.diag(counts)[present] / beats[present])


def plain_accuracy(one_against_rest, n_classes):
    return 100 - (100 - one_against_rest) * n_classes / 2


def shared_people(train_records, test_records):
    def person(record):
        return "201" if record == "202" else record

    known = {person(record) for record in train_records}
    return sorted({record for record in test_records if person(record) in known})


def features(beats):
    before, after, usual = beats.rr[:, :3].T
    return np.column_stack(
        [beats.x[:, 4::8], 8 * np.log(before / usual), 8 * np.log(after / usual)]
    )


def challenge(known):
    stored = known[::3]
    model = KNeighborsClassifier(15).fit(features(stored), stored.labels)

    def predict(new):
        votes = model.predict_proba(features(new)) * [1, 4, 1]
        return model.classes_[votes.argmax(axis=1)]

    return predict
