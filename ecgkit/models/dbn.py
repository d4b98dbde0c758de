"""A deep belief network: stacked RBMs, fine-tuned as a classifier."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.models.dense import Layer
from ecgkit.models.mlp import MLP
from ecgkit.models.rbm import RBM


class DBN(MLP):
    """A sigmoid `MLP` whose hidden layers start from RBMs, each trained on the one below.

    Parameters
    ----------
    visible : the first RBM's units: "gaussian" for standardised inputs, "binary" for 0 to 1.
    pretrain_epochs : of each RBM. With 0 the network starts from random weights.
    pretrain_rate : the RBMs' learning rate. The other training options are for fine-tuning.

    Attributes
    ----------
    rbms_ : the RBMs, as they were before fine-tuning.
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
