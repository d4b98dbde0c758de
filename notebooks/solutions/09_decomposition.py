"""Worked answers to lesson 09."""


def weighted_vote(duels):
    return duels.sum(axis=1).argmax()


def synthetic_beats(counts):
    total = sum(counts.values())
    # The smaller side grows to match the larger, whichever it is.
    return sum(abs(count - (total - count)) for count in counts.values())
