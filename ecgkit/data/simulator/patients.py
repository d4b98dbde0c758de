"""The cast: which rhythms and beats each simulated record holds."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Patient:
    """What sets a record apart. The wave shapes are drawn from its seed.

    Attributes
    ----------
    rate : of the sinus node, in beats a minute.
    ectopy : by symbol, the share of sinus beats that such a beat replaces.
    episodes : the seconds spent in each rhythm other than `rhythm`.
    conduction : the symbol of a normally timed beat: N, or L or R for a bundle branch block.
    noise : 1 for a typical recording.
    """

    rate: float
    ectopy: dict[str, float] = field(default_factory=dict)
    episodes: dict[str, float] = field(default_factory=dict)
    rhythm: str = "N"
    conduction: str = "N"
    noise: float = 1.0
    leads: tuple[str, str] = ("MLII", "V1")
    seconds: int = 300


# Each is loosely in the character of its real namesake, with rare rhythms drawn out so that a
# short record holds enough of them. 118 and 119 last as long as their noisy copies in nstdb.
MITDB = {
    "100": Patient(75, {"A": 0.025, "V": 0.003}, noise=0.5, leads=("MLII", "V5")),
    "101": Patient(62, {"A": 0.006, "Q": 0.006}),
    "102": Patient(72, {"f": 0.03, "V": 0.005}, {"N": 20}, "P", leads=("V5", "V2")),
    "103": Patient(70, {"A": 0.003}, leads=("MLII", "V2")),
    "104": Patient(74, {"f": 0.3, "Q": 0.01}, {"N": 25}, "P", noise=2, leads=("V5", "V2")),
    "105": Patient(85, {"V": 0.02, "Q": 0.007}, noise=3),
    "106": Patient(66, {"V": 0.06}, {"B": 70, "T": 20}),
    "107": Patient(71, {"V": 0.03}, rhythm="P"),
    "108": Patient(58, {"V": 0.01, "A": 0.01, "x": 0.007, "F": 0.004, "j": 0.004}, noise=3),
    "109": Patient(84, {"V": 0.02, "F": 0.003}, conduction="L"),
    "111": Patient(70, {"V": 0.003}, conduction="L", noise=1.5),
    "112": Patient(84, {"A": 0.003}),
    "113": Patient(60, {"a": 0.01}),
    "114": Patient(62, {"V": 0.025, "A": 0.015, "F": 0.007, "J": 0.004}, leads=("V5", "MLII")),
    "115": Patient(65),
    "116": Patient(80, {"V": 0.045, "A": 0.003}),
    "117": Patient(51, {"A": 0.004}, leads=("MLII", "V2")),
    "118": Patient(75, {"A": 0.04, "V": 0.01, "x": 0.005}, conduction="R", seconds=900),
    "119": Patient(66, {"V": 0.04}, {"B": 200, "T": 100}, noise=0.7, seconds=900),
    "121": Patient(62, {"A": 0.003, "V": 0.003}),
    "122": Patient(82, noise=0.6),
    "123": Patient(51, {"V": 0.004}, leads=("MLII", "V5")),
    "124": Patient(
        54, {"J": 0.03, "F": 0.01, "j": 0.01}, {"IVR": 85}, conduction="R", leads=("MLII", "V4")
    ),
    "200": Patient(86, {"V": 0.08, "A": 0.025, "F": 0.003}, {"B": 70, "VT": 25}, noise=2),
    "201": Patient(64, {"a": 0.06, "A": 0.03, "j": 0.01, "x": 0.02}, {"AFIB": 100, "T": 60}),
    "202": Patient(66, {"A": 0.04, "a": 0.015, "V": 0.01}, {"AFL": 85, "AFIB": 80}),
    "203": Patient(92, {"V": 0.1, "Q": 0.007}, {"AFL": 45}, "AFIB", noise=3),
    "205": Patient(88, {"V": 0.01, "F": 0.01, "A": 0.003}, {"VT": 45}, noise=0.6),
    "207": Patient(68, {"V": 0.04, "A": 0.03}, {"VFL": 85, "IVR": 85}, conduction="L"),
    "208": Patient(98, {"V": 0.16, "F": 0.17, "S": 0.005, "Q": 0.005}, {"T": 40}, noise=1.5),
    "209": Patient(92, {"A": 0.09, "V": 0.003}, {"SVTA": 75}),
    "210": Patient(88, {"V": 0.06, "a": 0.01, "F": 0.007, "E": 0.003}, {"VFL": 75}, "AFIB"),
    "212": Patient(91, conduction="R"),
    "213": Patient(106, {"F": 0.13, "V": 0.06, "A": 0.012}),
    "214": Patient(75, {"V": 0.07, "Q": 0.006, "F": 0.003}, {"T": 50}, conduction="L"),
    "215": Patient(110, {"V": 0.045, "A": 0.003, "F": 0.002}, noise=1.5),
    "217": Patient(72, {"f": 0.13, "V": 0.06}, {"AFIB": 45}, "P"),
    "219": Patient(74, {"V": 0.03, "x": 0.02}, {"BII": 75, "AFIB": 130}),
    "220": Patient(68, {"A": 0.05}, {"SVTA": 35}, noise=0.6),
    "221": Patient(80, {"V": 0.13}, rhythm="AFIB"),
    "222": Patient(78, {"A": 0.08, "j": 0.06}, {"AFL": 75, "SVTA": 45}, noise=1.5),
    "223": Patient(84, {"V": 0.04, "A": 0.04, "e": 0.015, "F": 0.015}, {"VT": 65, "B": 30}),
    "228": Patient(68, {"V": 0.08, "A": 0.004, "Q": 0.004}, {"B": 45}, noise=2),
    "230": Patient(75, {"V": 0.003}, {"PREX": 130}),
    "231": Patient(66, {"x": 0.005, "V": 0.005}, {"BII": 95}, conduction="R"),
    "232": Patient(52, {"A": 0.7, "j": 0.004}, rhythm="SBR", conduction="R", noise=1.5),
    "233": Patient(100, {"V": 0.16, "F": 0.01, "A": 0.005}, {"VT": 35}),
    "234": Patient(90, {"J": 0.015, "V": 0.003}, {"SVTA": 25, "PREX": 55}, noise=0.7),
}


def svdb_patient(rng: np.random.Generator) -> Patient:
    """A patient with many supraventricular beats, which svdb marks with an S."""
    ectopy = {"S": rng.uniform(0.1, 0.42) ** 2, "V": rng.uniform(0, 0.36) ** 2}
    return Patient(rng.uniform(55, 100), ectopy, noise=rng.uniform(0.7, 2), leads=("ECG1", "ECG2"))
