import numpy as np
import pytest
from sklearn.base import clone
from sklearn.datasets import make_blobs
from sklearn.preprocessing import scale

from ecgkit import EcgkitError
from ecgkit.models import DBN

pytestmark = pytest.mark.slow

X, Y = make_blobs(300, 6, random_state=0)
X = scale(X)


def test_fine_tuning_starts_from_the_stacked_rbms():
    network = DBN((8, 5), epochs=1, learning_rate=1e-9).fit(X, Y)
    first, second = network.rbms_
    np.testing.assert_array_equal(
        clone(second).fit(first.transform(X.astype("f"))).weights_, second.weights_
    )
    for rbm, layer in zip(network.rbms_, network.layers_[:-1], strict=True):
        np.testing.assert_allclose(layer.weights, rbm.weights_, atol=1e-6)
        np.testing.assert_allclose(layer.bias, rbm.hidden_bias_, atol=1e-6)


@pytest.mark.parametrize("pretrain_epochs", [0, 5])
def test_it_learns_and_repeats(pretrain_epochs):
    network = DBN((8, 5), pretrain_epochs=pretrain_epochs, epochs=60, learning_rate=0.05)
    assert network.fit(X[:200], Y[:200]).score(X[200:], Y[200:]) > 0.95
    assert len(network.rbms_) == (2 if pretrain_epochs else 0)
    assert clone(network).fit(X[:200], Y[:200]).history_ == network.history_


def test_negative_epochs():
    with pytest.raises(EcgkitError, match="0 or more"):
        DBN(pretrain_epochs=-1).fit(X, Y)
