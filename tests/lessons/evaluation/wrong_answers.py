import numpy as np


def mean_sensitivity(counts):
    return 100 * np.mean(np.diag(counts) / np.maximum(counts.sum(axis=1), 1))


def plain_accuracy(one_against_rest, n_classes):
    return 100 - (100 - one_against_rest) * n_classes


def shared_people(train_records, test_records):
    return sorted(set(train_records) & set(test_records))
