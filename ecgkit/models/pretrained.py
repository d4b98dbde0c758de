"""Transfer learning: the features of a ResNet-18 that was trained on photographs.

The weights need the extra `transfer`. They come as safetensors, which holds numbers and no code.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from importlib.util import find_spec
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.convnet import in_batches

REPOSITORY = "timm/resnet18.a1_in1k"
# Of ImageNet's red, green and blue, which the network expects to be standardized.
MEAN = np.array([0.485, 0.456, 0.406], np.float32)
DEVIATION = np.array([0.229, 0.224, 0.225], np.float32)


def transfer_installed() -> bool:
    """Whether the extra `transfer` is there."""
    return all(find_spec(name) for name in ("huggingface_hub", "safetensors"))


def download_weights() -> dict[str, np.ndarray]:
    """The pretrained arrays by name. Hugging Face's cache keeps the file, of 47 MB."""
    if not transfer_installed():
        raise EcgkitError(
            "The pretrained network needs an extra. In the project's folder, run: pip install \"."
            '[transfer]"'
        )
    from huggingface_hub import hf_hub_download
    from safetensors.numpy import load_file

    try:
        return dict(load_file(hf_hub_download(REPOSITORY, "model.safetensors")))
    except Exception as error:  # The hub, its HTTP library and safetensors share no base class.
        raise EcgkitError(
            f"Cannot load {REPOSITORY} from Hugging Face ({type(error).__name__}). Check the "
            "connection, or uninstall safetensors to train a small network from scratch."
        ) from error


def resnet18(weights: Mapping[str, np.ndarray], size: int, stages: int = 4) -> Any:
    """The first `stages` of ResNet-18 (He et al. 2016) in Keras, from arrays named as in timm."""
    import keras
    from keras import layers, ops

    def convolve(x: Any, name: str, norm: str, stride: int = 1) -> Any:
        # The network is frozen, so each batch normalization folds into its convolution.
        gain = weights[f"{norm}.weight"] / np.sqrt(weights[f"{norm}.running_var"] + 1e-5)
        bias = weights[f"{norm}.bias"] - gain * weights[f"{norm}.running_mean"]
        kernel = weights[f"{name}.weight"].transpose(2, 3, 1, 0) * gain
        layer = layers.Conv2D(len(bias), len(kernel), stride, kernel_initializer="zeros")
        # PyTorch pads both sides alike. With a stride, Keras's "same" does not.
        x = layer(layers.ZeroPadding2D(len(kernel) // 2)(x))
        layer.set_weights([kernel, bias])
        return x

    image = keras.Input((size, size, 3))
    x = ops.relu(convolve(image, "conv1", "bn1", 2))
    x = layers.MaxPooling2D(3, 2)(layers.ZeroPadding2D(1)(x))
    for stage, block in np.ndindex(stages, 2):
        name, stride = f"layer{stage + 1}.{block}", 2 if stage and not block else 1
        change = ops.relu(convolve(x, f"{name}.conv1", f"{name}.bn1", stride))
        change = convolve(change, f"{name}.conv2", f"{name}.bn2")
        if stride == 2:
            x = convolve(x, f"{name}.downsample.0", f"{name}.downsample.1", stride)
        x = ops.relu(x + change)
    return keras.Model(image, x)


@lru_cache(maxsize=2)
def _frozen(size: int, stages: int) -> Any:
    import keras

    body = resnet18(download_weights(), size, stages)
    pooled = keras.layers.AveragePooling2D(2, padding="same")(body.output)
    return keras.Model(body.input, keras.layers.Flatten()(pooled))


class PretrainedFeatures(TransformerMixin, BaseEstimator):
    """What the first `stages` of the frozen ResNet-18 see in each beat's image.

    `picture` draws square grey images with values from 0 to 1, as `RecurrencePlot` does. The last
    stage's maps are averaged over 2 by 2 pixels.

    Attributes
    ----------
    numbers_ : how many of the pretrained weights are in use.
    """

    def __init__(self, picture: Any, stages: int = 2) -> None:
        self.picture = picture
        self.stages = stages

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Load the network. Nothing is learned."""
        require_choice("number of stages", self.stages, (1, 2, 3, 4))
        x = validate_data(self, X)
        self.picture_ = clone(self.picture).fit(x)
        _, self.size_, width, channels = self.picture_.images(x[:1]).shape
        if (width, channels) != (self.size_, 1):
            raise EcgkitError("The images must be square and grey. Try RecurrencePlot().")
        self.numbers_ = _frozen(self.size_, self.stages).count_params()
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """One row of features for each beat."""
        check_is_fitted(self)
        model = _frozen(self.size_, self.stages)
        return in_batches(
            lambda rows: model.predict_on_batch((self.picture_.images(rows) - MEAN) / DEVIATION),
            validate_data(self, X, dtype=np.float32, reset=False),
        )
