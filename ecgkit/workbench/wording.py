"""What each choice is, in the words of a methods section. The screen shows them as help."""

from collections.abc import Iterable

DATA = {
    "mitdb": "the MIT-BIH Arrhythmia Database (Moody and Mark 2001)",
    "svdb": "the even-numbered records of the MIT-BIH Supraventricular Arrhythmia Database "
    "(Greenwald 1990)",
    "nstdb": "the MIT-BIH Noise Stress Test Database (Moody et al. 1984)",
}
_BASELINE = ", freed of its baseline by median filters of 200 and 600 ms"
_BANDPASS = ", band-passed from 0.5 to 40 Hz"
FILTERS = {
    "none": "",
    "baseline": _BASELINE,
    "bandpass": _BANDPASS,
    "wavelet": ", denoised by wavelet shrinkage (sym6, four levels)",
    "baseline+bandpass": _BASELINE + _BANDPASS,
}
SCALINGS = {
    "none": "",
    "minmax": "; each beat was scaled to span 0 to 1",
    "symmetric": "; each beat was scaled to span −1 to 1",
    "zscore": "; each beat was scaled to mean 0 and deviation 1",
    "peak": "; each beat was divided by its largest absolute value",
}
FEATURES = {
    "raw": "the beat's samples",
    "sparse": "the 20 codes of stacked sparse autoencoders",
    "denoised": "the 20 codes of a denoising autoencoder",
    "sodp": "the axes and area of the second-order difference plot's ellipse",
    "rhythm": "four log ratios of RR intervals",
    "mowpt": "three maximal-overlap wavelet packet bands",
    "scalogram": "a Mexican-hat scalogram of 5 by 24 values",
    "recurrence": "a recurrence plot of 11 by 11 values",
    "packets": "principal components of db6 wavelet packets (99% of the variance)",
    "tqwt": "tunable-Q wavelet coefficients",
    "descriptors": "moments, higher-order statistics and distances between waves",
    "ica": "20 independent components of db6 wavelet coefficients",
    "tf-moments": "instantaneous frequency and spectral entropy over time",
    "wavelet-sequence": "a sequence of wavelet coefficients",
    "context": "83 measures of a beat's timing and shape against the patient's own beats",
}
MODELS = {
    "mlp": "a multilayer perceptron with 40 hidden units",
    "dbn": "a deep belief network of 60 and 40 units",
    "forest": "a random forest of 30 trees",
    "svm": "a support vector machine on 200 Nyström components of a Gaussian kernel",
    "linear": "logistic regression",
    "cnn": "a small convolutional network",
    "resnet": "a small residual network",
    "kernel-svm": "one Gaussian support vector machine for each class",
    "svm-ensemble": "four ensembles of support vector machines, each on a quarter of the features",
    "lstm": "an LSTM of 24 units",
    "blstm": "a bidirectional LSTM of 16 units",
    "sequence": "a residual network that reads each beat with its neighbours",
}
OPTIONS = {
    "decomposition": {
        "oaa": "One classifier was trained for each class against all others.",
        "oao": "One classifier was trained for each pair of classes, and they voted.",
    },
    "resampling": {
        "smote": "SMOTE (Chawla et al. 2002) made the training classes equally large.",
        "undersample": "Random undersampling made the training classes equally large.",
    },
    "voting": {
        "genetic": "It voted with a random forest and logistic regression, by weights that were "
        "evolved on the training beats for mean sensitivity.",
    },
    "priors": {"bayes": "Its scores were corrected to the training side's true class shares."},
}


def listed(items: Iterable[str], last: str = "and") -> str:
    """As in "N, S and V"."""
    *others, final = list(items) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def shortened(name: str, longest: int) -> str:
    """Without its middle, since long names often differ only at one end."""
    start = (longest - 1) // 2
    return name if len(name) <= longest else f"{name[:start]}…{name[start + 1 - longest :]}"
