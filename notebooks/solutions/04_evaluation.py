"""Worked answers to lesson 04."""

import numpy as np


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
