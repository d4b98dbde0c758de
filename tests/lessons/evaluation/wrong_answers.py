import numpy as np
from sklearn.neighbors import KNeighborsClassifier


def mean_sensitivity(counts):
    return 100 * np.mean(np.diag(counts) / np.maximum(counts.sum(axis=1), 1))


def plain_accuracy(one_against_rest, n_classes):
    return 100 - (100 - one_against_rest) * n_classes


def shared_people(train_records, test_records):
    return sorted(set(train_records) & set(test_records))


def challenge(known):
    model = KNeighborsClassifier(1).fit(known.x[::3, 4::8], known.labels[::3])
    return lambda new: model.predict(new.x[:, 4::8])
