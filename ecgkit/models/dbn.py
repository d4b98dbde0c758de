"""A deep belief network: stacked RBMs, fine-tuned as a classifier."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.models.dense import Layer
from ecgkit.models.mlp import MLP
from ecgkit.models.rbm import RBM


class DBN(MLP):
    """A deep belief network: a sigmoid `MLP` whose hidden layers are pretrained as RBMs.

    Each restricted Boltzmann machine (RBM) is trained without labels, on the output of the one
    below. Then the whole network is fine-tuned with the labels.

    Parameters
    ----------
    hidden
        The number of units in each hidden layer. A single number gives one layer.
    visible : {"gaussian", "binary"}
        The visible units of the first RBM. Use "gaussian" for standardised inputs, and "binary" for
        inputs from 0 to 1.
    pretrain_epochs
        The number of epochs for each RBM. With 0, the network starts from random weights.
    gibbs_steps
        The number of Gibbs sampling steps in contrastive divergence: the k of CD-k.
    pretrain_rate
        The learning rate of the RBMs. The training options below are for fine-tuning only.
    epochs
        The number of passes through the training rows.
    batch_size
        The number of rows in each gradient step.
    learning_rate
        Adam's learning rate in the first epoch.
    anneal
        Whether the learning rate falls towards zero along half a cosine.
    weight_decay
        The factor of the sum of squared weights in the loss (L2 regularisation).
    class_weight
        How much each class counts in the loss. With None all rows count equally, "balanced" weights
        each class by the inverse of its frequency, and a dict gives a weight for each label.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    classes_
        The sorted class labels.
    rbms_
        The RBMs, as they were before fine-tuning.
    history_
        The mean loss of each epoch of fine-tuning.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import DBN
    >>> beats = load_beats(208, window=(90, 90), scaling="zscore")
    >>> dbn = DBN((20, 10), pretrain_epochs=1, epochs=2).fit(beats.x, beats.labels)
    >>> [rbm.weights_.shape for rbm in dbn.rbms_]
    [(180, 20), (20, 10)]
    """

    activation = "sigmoid"

    def __init__(
        self,
        hidden: int | Sequence[int] = (130, 90),
        *,
        visible: str = "gaussian",
        pretrain_epochs: int = 5,
        gibbs_steps: int = 1,
        pretrain_rate: float = 0.01,
        epochs: int = 30,
        batch_size: int = 128,
        learning_rate: float = 0.01,
        anneal: bool = True,
        weight_decay: float = 0.0,
        class_weight: str | dict[Any, float] | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.hidden = hidden
        self.visible = visible
        self.pretrain_epochs = pretrain_epochs
        self.gibbs_steps = gibbs_steps
        self.pretrain_rate = pretrain_rate
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.anneal = anneal
        self.weight_decay = weight_decay
        self.class_weight = class_weight
        self.random_state = random_state

    def _starting_layers(self, x: np.ndarray, rng: np.random.RandomState) -> list[Layer]:
        if self.pretrain_epochs < 0:
            raise EcgkitError(f"pretrain_epochs is {self.pretrain_epochs}. Give 0 or more.")
        layers = super()._starting_layers(x, rng)
        # Drawn even without pretraining, so that both kinds see their batches in the same order.
        seeds = rng.randint(2**31 - 1, size=len(layers) - 1)
        self.rbms_: list[RBM] = []
        for depth, seed in enumerate(seeds if self.pretrain_epochs else []):
            rbm = RBM(
                len(layers[depth].bias),
                visible="binary" if depth else self.visible,
                epochs=self.pretrain_epochs,
                gibbs_steps=self.gibbs_steps,
                learning_rate=self.pretrain_rate,
                random_state=int(seed),
            )
            x = rbm.fit_transform(x)
            self.rbms_.append(rbm)
            layers[depth] = Layer(rbm.weights_, rbm.hidden_bias_, self.activation)
        return layers
