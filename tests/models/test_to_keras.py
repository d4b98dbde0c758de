import numpy as np
import pytest

from ecgkit.beats import load_beats, subsample
from ecgkit.models import DBN, MLP, ConvNet, DenoisingAutoencoder, StackedSparseAutoencoder

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "model",
    [
        MLP((12, 6), activation="tanh", epochs=2),
        DBN((12, 6), epochs=2),
        StackedSparseAutoencoder((12, 6), epochs=2),
        DenoisingAutoencoder((12, 6), epochs=2),
        DenoisingAutoencoder((12, 6), output="code", epochs=2),
    ],
    ids=repr,
)
def test_the_keras_model_gives_the_same_numbers(model):
    beats = subsample(load_beats("119", filter="baseline"), 100)
    model.fit(beats.x, beats.labels)
    ours = getattr(model, "predict_proba", None) or model.transform
    np.testing.assert_allclose(model.to_keras().predict_on_batch(beats.x), ours(beats.x), atol=1e-5)


@pytest.mark.parametrize("width", [4, 6, 12])
def test_a_wider_kernel_trains_as_keras_convolves(width):
    from ecgkit.models.convolutions import PatchConv

    rng = np.random.default_rng(0)
    layer, images = PatchConv(3, (4, width), 4), rng.normal(size=(2, 10, 22, 2)).astype("f4")
    layer.build(images.shape)
    layer.set_weights([rng.normal(size=one.shape) for one in layer.get_weights()])
    np.testing.assert_allclose(layer(images, training=True), layer(images), atol=1e-4)
    model = ConvNet(filters=(2,), kernel_width=width, epochs=1).fit(
        images.reshape(2, -1), ["N", "V"]
    )
    assert model.weights_[0].shape == (1, width, 1, 2)
