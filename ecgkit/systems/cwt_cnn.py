"""Wang et al. (2021): a Mexican-hat scalogram and RR intervals into a convolutional network."""

from ecgkit.features.scalogram import Scalogram
from ecgkit.models.convnet import ConvNet
from ecgkit.systems.convolutional import Convolutional
from ecgkit.systems.improvable import BOTH_LEADS, MEMBERS, RETIMED, RhythmAware
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Ablation, Step

ABLATION = Ablation(
    title="A convolutional network (`cwt-cnn`), new patients",
    protocol="inter",
    as_published={"epochs": 4, "dropout": 0.6},
    passed_over={"per_class": (6000,), "epochs": (12,), "dropout": (0.2,)},
    improvements=(
        Step("relative", "Draw how a beat differs from its record's", {"relative": True}),
        Step("timing", "Timing against the beats nearby", {"steadiness": True}),
        RETIMED,
        BOTH_LEADS,
        Step(
            "threshold",
            "Less training, and a lower threshold for V",
            {"epochs": 2, "dropout": 0.9, "v_factor": 4},
        ),
        MEMBERS,
    ),
    reasons=(
        Step(
            "choice-leak",
            "The best of three settings on the test set",
            best_of=({}, {"per_class": 6000}, {"dropout": 0.2}),
        ),
    ),
    quick={"per_class": 3000},
    averaged=5,
    other_reading=("as plain accuracy", 96.85),
)


class ScalogramCNN(Convolutional, RhythmAware):
    """A scalogram of each beat and four RR ratios, read by a convolutional network."""

    name = "cwt-cnn"
    citation = "Wang et al. (2021), as Atiea and Refaat (2022) report it."
    published = {(name, "inter"): 98.74}
    caveats = {"inter": "on more classes, and apparently averaged one-against-rest"}
    ablations = {name: ABLATION}

    before_ms: float = 250.0
    after_ms: float = 306.0
    filter: str = "baseline"
    timing: bool = True
    largest_scale: float = knob(
        64.0,
        "The scale of the scalogram's widest wavelet.",
        (2.0, 4, 8, 16, 32, 64, 128),
        "samples",
        stage="features",
    )
    conv_filters: int = knob(
        16,
        "The filters of the first convolution. The next have two and three times as many.",
        (1, 2, 4, 8, 16, 32),
    )
    kernel_width: int = knob(
        4, "The width of the first convolution's kernels.", (4, 8, 12, 16, 24), "pixels"
    )

    def classifier(self) -> ConvNet:
        return ConvNet(
            Scalogram(largest=self.largest_scale),
            filters=tuple(times * self.conv_filters for times in (1, 2, 3)),
            kernel_width=self.kernel_width,
            **self.network_options,
        )
