"""The shape of each kind of beat in one patient, as a sum of Gaussian waves.

A shape has a row for each wave and the columns centre (s from the R peak), width (s), and
height in each of the two leads (mV).
"""

import numpy as np

P, Q, R, S, LATE, ST, T = range(7)
CENTRE, WIDTH, HEIGHTS = 0, 1, slice(2, 4)

# fmt: off
_TEXTBOOK = {
    #          P       Q       R       S       LATE    ST      T
    "N": [[-0.165, -0.026,  0.000,  0.026,  0.055,  0.190,  0.270],
          [ 0.022,  0.008,  0.010,  0.010,  0.014,  0.060,  0.042],
          [ 0.110, -0.130,  1.300, -0.260,  0.000,  0.040,  0.240],
          [ 0.040,  0.120, -0.450, -0.350,  0.000,  0.050,  0.050]],
    "L": [[-0.200, -0.030,  0.000,  0.030,  0.065,  0.190,  0.290],
          [ 0.024,  0.014,  0.017,  0.018,  0.016,  0.060,  0.048],
          [ 0.100,  0.250,  0.950,  0.550, -0.100, -0.100, -0.200],
          [ 0.040, -0.100, -1.100, -0.700,  0.000,  0.200,  0.400]],
    "R": [[-0.170, -0.026,  0.000,  0.036,  0.070,  0.200,  0.290],
          [ 0.022,  0.008,  0.011,  0.016,  0.020,  0.060,  0.044],
          [ 0.110, -0.100,  1.050, -0.480, -0.300,  0.030,  0.200],
          [ 0.040,  0.150, -0.300,  0.450,  0.750, -0.080, -0.200]],
    "V": [[-0.165, -0.035,  0.000,  0.036,  0.075,  0.190,  0.280],
          [ 0.022,  0.016,  0.020,  0.020,  0.022,  0.060,  0.052],
          [ 0.000,  0.150,  1.500,  0.350, -0.250, -0.220, -0.450],
          [ 0.000, -0.100, -1.000, -0.450,  0.100,  0.180,  0.380]],
    "/": [[-0.165, -0.045,  0.000,  0.055,  0.100,  0.240,  0.330],
          [ 0.022,  0.003,  0.018,  0.024,  0.026,  0.060,  0.055],
          [ 0.000,  0.750,  1.200, -1.200, -0.600,  0.250,  0.650],
          [ 0.000,  0.500, -0.900, -1.000, -0.400,  0.250,  0.550]],
}
# fmt: on


def patient_shapes(conduction: str, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """One patient's shapes by symbol, with "V2" for a second ventricular focus, and "PREX"."""
    normal = _individual(conduction, rng)
    shapes = {conduction: normal, "/": _individual("/", rng), "Q": _ventricular(rng)}
    shapes |= {"V": _ventricular(rng), "V2": _ventricular(rng), "E": _ventricular(rng)}

    # A beat from elsewhere in the atria takes the normal path, so little but its P wave differs.
    atrial = normal.copy()
    atrial[P, CENTRE] += rng.uniform(-0.01, 0.04)
    atrial[P, HEIGHTS] *= rng.uniform(-0.7, 1.1)
    atrial[R, HEIGHTS] *= rng.uniform(0.93, 1.05)
    junctional = normal.copy()
    junctional[P] = -0.07, 0.018, -0.04, 0.02
    aberrant = 0.55 * atrial + 0.45 * _individual("R", rng)
    blocked = normal * [1, 1, 0, 0]
    blocked[P] = 0.0, *normal[P, WIDTH:]
    shapes |= dict.fromkeys("ASe", atrial) | dict.fromkeys("Jj", junctional)

    # A bypass tract shortens the PR interval and slurs the upstroke: the delta wave.
    preexcited = normal.copy()
    preexcited[P, CENTRE] = -0.125
    preexcited[Q] = -0.028, 0.018, *(0.38 * normal[R, HEIGHTS])
    preexcited[T, HEIGHTS] *= -0.5
    flutter = normal * [1, 1, 0, 0]
    flutter[R] = 0.0, 0.04, *(rng.uniform(0.6, 1.0, 2) * [1, -1])
    flutter[S] = 0.12, 0.04, *(-0.8 * flutter[R, HEIGHTS])
    return shapes | {"a": aberrant, "x": blocked, "PREX": preexcited, "!": flutter}


def _individual(kind: str, rng: np.random.Generator) -> np.ndarray:
    """The textbook shape, changed by a patient's build, heart axis and electrode positions."""
    shape = np.array(_TEXTBOOK[kind]).T
    shape[Q:ST, : WIDTH + 1] *= rng.lognormal(0.03, 0.14)
    shape[P, CENTRE] *= rng.uniform(0.85, 1.25)
    shape[ST:, CENTRE] *= rng.uniform(0.85, 1.2)
    shape[:, WIDTH] *= rng.lognormal(0, 0.12, len(shape))
    spread = np.array([0.35, 0.6, 0.2, 0.6, 0.4, 0.5, 0.45])[:, None]
    shape[:, HEIGHTS] *= rng.lognormal(0, spread, (len(shape), 2))
    shape[LATE:, HEIGHTS] += rng.normal(0, 0.06, (3, 2))
    if kind == "N" and rng.random() < 0.2:
        shape[ST:, HEIGHTS] *= -0.8
    axis = rng.normal(0, 0.25)
    rotation = np.array([[np.cos(axis), np.sin(axis)], [-np.sin(axis), np.cos(axis)]])
    shape[:, HEIGHTS] = shape[:, HEIGHTS] @ rotation * rng.lognormal(0, 0.22)
    return shape


def _ventricular(rng: np.random.Generator) -> np.ndarray:
    """A focus may lie anywhere: its beat points up or down, and is wide or very wide."""
    shape = _individual("V", rng)
    shape[:, HEIGHTS] *= rng.choice([1, -1], 2, p=[0.65, 0.35])
    shape[Q:ST, : WIDTH + 1] *= rng.uniform(0.95, 1.4)
    return shape
