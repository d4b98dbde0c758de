def weighted_vote(duels):
    return (duels > 0.5).sum(axis=1).argmax()


def synthetic_beats(counts):
    return sum(max(counts.values()) - count for count in counts.values())
