"""Published figures of systems that the course does not rebuild. None was measured here."""

from ecgkit._runtime.moved import moved_names

__getattr__ = moved_names(__name__)

# F1 of S and of V, trained on DS1 and tested on DS2, from each paper's abstract.
PUBLISHED_F1 = {
    "Sáenz-Cogollo and Agelli 2020": (73.1, 90.9),
    "Niu et al. 2019": (76.6, 89.7),
    "Zhang et al. 2021": (84.4, 93.4),
}

# The same scores, for systems that are given about 300 labelled beats of each test patient.
PUBLISHED_WITH_OWN_LABELS = {"Kiranyaz et al. 2016": (63, 92), "PMC5499251": (81, 93)}
