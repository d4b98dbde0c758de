"""Checks for lesson 01: heart rate, leads by name, and runs of beats."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _heart_rate(answer: Answer) -> None:
    expect(
        answer(np.array([100, 460, 820, 1180]), np.array(list("NNNN")), 360),
        60,
        "four beats one second apart",
        {
            "That is beats a second. Multiply by 60.": 1,
            "Four beats have only three intervals between them.": 80,
        },
    )
    expect(
        answer(np.array([0, 100, 200, 300, 500, 600]), np.array(list("N+V~AN")), 250),
        75,
        "beats at samples 0, 200, 500 and 600, at 250 Hz",
        {
            "`+` and `~` are not beats. Leave them out first.": 125,
            "Use `fs`: not every recording has 360 samples a second.": 108,
            "Beats of every class count, not only N.": 25,
            "Average the intervals first, then turn the mean into a rate.": 275 / 3,
        },
    )


def _pick_lead(answer: Answer) -> None:
    signals = np.arange(8.0).reshape(4, 2)
    for names, column in (
        (["MLII", "V1"], 0),
        (["V5", "MLII"], 1),
        (["V5", "V2"], 0),
        (["V2", "V5"], 1),
    ):
        mistakes = {
            f"With leads {names}, that is {names[1 - column]}. Choose by name: MLII, else V5.": (
                signals[:, 1 - column]
            ),
            "That is a row. Each lead is a column.": signals[column],
        }
        expect(answer(signals, names), signals[:, column], f"leads {names}", mistakes)


def _longest_run(answer: Answer) -> None:
    for labels, label, longest, mistakes in (
        ("NVNVVVNVVN", "V", 3, {"That counts every V. Start again after any other beat.": 6}),
        ("NVNVV", "V", 2, {"A run may last until the final beat.": 1}),
        ("SSSSNVV", "S", 4, {"Count runs of `label`, which is not always V.": 2}),
        ("NNN", "V", 0, {}),
    ):
        got = answer(np.array(list(labels)), label)
        expect(got, longest, f"{label} in {' '.join(labels)}", mistakes)


CHALLENGE = Challenge(
    {"V Se": 70, "V +P": 75},
    (
        "Some people's normal beats are wide, as in record 109. Compare each width with the "
        "median width in `new`, and ask that the beat is early too.",
        "Lower limits find more V beats, and higher ones raise fewer false alarms. A beat is "
        "early if `new.rr[:, 0]` is below about 0.9 times `new.rr[:, 2]`.",
    ),
)
CHECKS = {
    "heart_rate": _heart_rate,
    "pick_lead": _pick_lead,
    "longest_run": _longest_run,
    "challenge": CHALLENGE,
}
