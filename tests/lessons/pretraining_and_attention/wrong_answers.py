import numpy as np
from scipy.special import softmax


def attend(queries, keys, values):
    return softmax(queries @ keys.T, axis=1) @ values


def masked_error(patches, guess, hidden):
    return np.mean((guess - patches) ** 2)


def pretrain(patches):
    """Learns only the mean beat, and draws straight lines through the difference from it."""
    mean, at = patches.mean(axis=0).ravel(), np.arange(140)

    def fill(shown, hidden):
        pairs = zip(shown.reshape(-1, 140) - mean, ~hidden.repeat(10, axis=1), strict=True)
        return np.reshape(
            [np.interp(at, at[is_seen], x[is_seen]) + mean for x, is_seen in pairs], shown.shape
        )

    return fill
