"""Figures as their authors published them. None of these was measured here."""

from ecgkit.data import is_simulated

# Accuracy in percent, by experiment and then by (run, protocol).
PUBLISHED_ACCURACY: dict[str, dict[tuple[str, str], float]] = {
    # Siouda, Nemissi and Seridi (2021), Tables 7, 11 and 14.
    "ssae": {
        ("mlp", "intra"): 96.07,
        ("mlp-smote", "intra"): 97.83,
        ("oaa", "intra"): 97.92,
        ("oaa-smote", "intra"): 99.32,
        ("oao", "intra"): 97.85,
        ("oao-smote", "intra"): 99.14,
        ("mlp-smote", "inter"): 90.12,
        ("oaa-smote", "inter"): 94.69,
        ("oao-smote", "inter"): 94.65,
    },
    # Nurmaini et al. (2020). Model 1 is counted from Table 6. Tables 4 and 7 print one-against-rest
    # averages over five classes, turned here into plain accuracy: 100 - 5 * (100 - average) / 2.
    "dae": {
        ("model-1", "intra"): 98.36,
        ("model-2", "intra"): 97.65,
        ("model-3", "intra"): 97.65,
        ("model-4", "intra"): 97.43,
        ("model-5", "intra"): 95.55,
        ("model-6", "intra"): 96.03,
        ("no-ae", "intra"): 92.38,
    },
    # Altan, Kutlu and Allahverdi (2016), Tables 2 and 3.
    "dbn": {("dbn-sodp", "intra"): 96.10, ("dbn-waveform", "intra"): 95.05},
    # Pławiak and Acharya (2020), abstract: 40 errors in 744 fragments.
    "genetic": {("dgec", "intra"): 94.62},
    # As Atiea and Refaat (2022) report them, in their sections 2 and 3.
    "review": {
        ("rf-fusion", "intra"): 99.08,
        ("rf-fusion", "inter"): 92.31,
        ("tqwt-svm", "intra"): 99.27,
        ("svm-ensemble", "intra"): 94.40,
        ("ica-mlp", "intra"): 98.6,
        ("mowpt-resnet", "intra"): 98.79,
        ("cwt-cnn", "inter"): 98.74,
        ("recurrence-cnn", "intra"): 98.41,
        ("tf-lstm", "intra"): 100.0,
        ("wavelet-blstm", "intra"): 99.39,
    },
}

# Accuracy by code size. Of Siouda's Figures 5 and 6 and Table 9 we have only the best point.
PUBLISHED_SWEEPS = {
    ("ssae", "intra"): {"oaa-smote, depth 2": {30: 99.32}, "oao-smote, depth 2": {50: 99.14}},
    ("ssae", "inter"): {
        "oaa-smote, depth 2": {50: 94.69},
        "oao-smote, depth 2": {10: 94.12, 30: 94.48, 50: 94.65, 80: 94.45},
    },
}

# Why a published accuracy does not measure quite what our run of that name does.
PUBLISHED_CAVEATS = {
    ("rf-fusion", "inter"): "its classes are not named; we score N, S and V",
    ("tqwt-svm", "intra"): "called an average, so perhaps one-against-rest",
    ("svm-ensemble", "intra"): "no split is given; its mean Se of 65.26 suggests unseen patients",
    ("ica-mlp", "intra"): "on three classes that the review does not name",
    ("cwt-cnn", "inter"): "on more classes, and apparently averaged one-against-rest",
    ("recurrence-cnn", "intra"): "the second stage alone (the first: 95.3), on other databases",
    ("tf-lstm", "intra"): "on a hardware simulator's signals, not on patients",
}

# F1 of S and of V, trained on DS1 and tested on DS2, from each paper's abstract.
PUBLISHED_F1 = {
    "Sáenz-Cogollo and Agelli 2020": (73.1, 90.9),
    "Niu et al. 2019": (76.6, 89.7),
    "Zhang et al. 2021": (84.4, 93.4),
}

# The same scores, for systems that are given about 300 labelled beats of each test patient.
PUBLISHED_WITH_OWN_LABELS = {"Kiranyaz et al. 2016": (63, 92), "PMC5499251": (81, 93)}


def published_accuracy(experiment: str, protocol: str) -> dict[str, float]:
    """Look up the accuracies that a paper published. None of them was measured by ecgkit.

    Parameters
    ----------
    experiment : {"ssae", "dae", "dbn", "genetic", "review"}
        The paper:

        - "ssae": the sparse autoencoder of Siouda, Nemissi and Seridi (2021).
        - "dae": the denoising autoencoder of Nurmaini et al. (2020). Its one-vs-rest averages are
          converted to plain accuracy.
        - "dbn": the deep belief network of Altan, Kutlu and Allahverdi (2016).
        - "genetic": the genetic ensemble of Pławiak and Acharya (2020).
        - "review": the systems that Atiea and Refaat (2022) review, as they report them.
    protocol : {"intra", "inter"}
        Intra-patient (a random split), or inter-patient (a test on unseen patients).

    Returns
    -------
    dict
        The accuracy in percent, by the name of the run. It is empty if there is no such figure. It
        is also empty on simulated data, where no comparison is valid.

    Examples
    --------
    >>> from ecgkit.evaluation import compare, confusion, published_accuracy
    >>> published = published_accuracy("ssae", "intra")
    >>> ours = confusion(["N", "N", "V", "V"], ["N", "N", "N", "V"])
    >>> table = compare({"mlp": ours}, published)  # On real data, it has a column "published".
    """
    figures = {} if is_simulated() else PUBLISHED_ACCURACY.get(experiment, {})
    return {run: value for (run, used), value in figures.items() if used == protocol}
