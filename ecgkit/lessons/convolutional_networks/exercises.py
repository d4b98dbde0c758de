"""Checks for lesson 15."""

from dataclasses import replace

import numpy as np

from ecgkit.beats import Beats, random_split, scale, subsample
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import confusion
from ecgkit.lessons.challenges import (
    Challenge,
    PartChallenge,
    minus_median_beat,
    scores_of,
    training_patients,
    without_timing,
)
from ecgkit.lessons.checking import Answer, expect, require


def _slide(answer: Answer) -> None:
    signal, kernel = np.array([0.0, 1, 3, 2, 0, 4]), np.array([-1.0, 1])
    mistakes = {
        "A network does not flip its kernel, though np.convolve does.": [0, 0, 1, 2, 0],
        "Apply the ReLU: negative sums become 0.": [1, 2, -1, -2, 4],
    }
    expect(answer(signal, kernel, 1), [1, 2, 0, 0, 4], "the kernel -1, 1 and stride 1", mistakes)
    expect(answer(signal, np.array([1.0, 0, 2]), 2), [6, 3], "the kernel 1, 0, 2 and stride 2")


def _receptive_field(answer: Answer) -> None:
    expect(answer([(5, 2)]), 5, "one layer of size 5 and stride 2")
    mistakes = {"After a stride, neighbouring inputs lie further apart in the signal.": 9}
    expect(answer([(5, 2), (5, 2)]), 13, "two layers of size 5 and stride 2", mistakes)
    mistakes = {"The strides of all earlier layers multiply.": 16}
    expect(answer([(4, 4), (3, 2), (3, 2)]), 28, "the layers (4, 4), (3, 2), (3, 2)", mistakes)


def _recurrence_rate(answer: Answer) -> None:
    states = np.array([[0.0, 0], [3, 4], [0, 1], [4, 4]])
    mistakes = {"Leave out the diagonal: every state is near itself.": 0.5}
    expect(answer(states, 2), 1 / 3, "two pairs of neighbours and radius 2", mistakes)
    expect(answer(states, 4.5), 0.5, "the same states and radius 4.5")


def _as_differences(beats: Beats) -> Beats:
    return replace(without_timing(beats), x=minus_median_beat(beats))


def _off_centre(beats: Beats) -> Beats:
    beats, width = _as_differences(beats), beats.x.shape[1]
    shifts = np.random.default_rng(0).integers(-30, 31, (len(beats), 1))
    columns = np.clip(np.arange(width) + shifts, 0, width - 1)
    return replace(beats, x=np.take_along_axis(beats.x, columns, axis=1))


CHALLENGE = Challenge(
    {"V F1": 55},
    (
        "A dense layer ties each weight to one place. Slide kernels as wide as a QRS complex with "
        "`layers.Conv1D`, then pool with `layers.GlobalMaxPooling1D`.",
        "Try wider kernels, more of them, or more epochs.",
    ),
    train_as=_as_differences,
    new_as=_off_centre,
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "slide": _slide,
    "receptive_field": _receptive_field,
    "recurrence_rate": _recurrence_rate,
    "challenge": CHALLENGE,
}


def _conv1d(answer: Answer) -> None:
    x = np.array([[0.0, 1], [1, 0], [3, 0], [2, 1], [0, 2]])
    # One kernel takes the step in channel 0, and the other adds channel 1's two values.
    kernels = np.array([[[-1.0, 0], [0, 1]], [[1, 0], [0, 1]]])
    mistakes = {
        "Apply the ReLU: negative sums become 0.": [[1, 1], [2, 0], [-1, 1], [-2, 3]],
        "A network does not flip its kernels.": [[0, 1], [0, 0], [1, 1], [2, 3]],
    }
    wanted = [[1, 1], [2, 0], [0, 1], [0, 3]]
    expect(answer(x, kernels, np.zeros(2), 1), wanted, "two kernels and stride 1", mistakes)
    expect(answer(x, kernels, np.array([2.0, 0]), 2), [[3, 1], [1, 1]], "a bias and stride 2")


def _shifted_beats(answer: Answer) -> dict[str, float]:
    import keras

    known, new = random_split(subsample(training_patients(), 4000))
    shifts = np.random.default_rng(0).integers(70, size=(len(new), 1))
    x, x_new = (scale(side.x[:, ::4], "zscore") for side in (known, new))
    x_new = np.take_along_axis(x_new, (np.arange(70) + shifts) % 70, axis=1)
    keras.utils.set_random_seed(0)
    middle = answer()
    is_list = isinstance(middle, list) and all(isinstance(one, keras.Layer) for one in middle)
    require(is_list, "Your function must return a list of Keras layers.")
    model = keras.Sequential([keras.Input((70, 1)), *middle, keras.layers.Dense(3, "softmax")])
    require(model.output_shape == (None, 3), "The last layer must give one row for each beat.")
    model.compile(keras.optimizers.Adam(0.005), "sparse_categorical_crossentropy")
    targets = np.searchsorted(INTER_CLASSES, known.labels)
    model.fit(x[..., None], targets, batch_size=64, epochs=8, verbose=0)
    said = model.predict_on_batch(x_new[..., None]).argmax(axis=1)
    return scores_of(confusion(new.labels, np.take(INTER_CLASSES, said), INTER_CLASSES))


CHOOSE_LAYERS = PartChallenge(
    {"V F1": 80},
    (CHALLENGE.tips[0], "Try wider kernels, or more of them."),
    _shifted_beats,
    "shifted beats of the same 11 patients",
)


CHECKS = {"conv1d": _conv1d, "receptive_field": _receptive_field, "choose_layers": CHOOSE_LAYERS}
