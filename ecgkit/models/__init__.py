"""Models, as scikit-learn estimators. JAX and Keras load only for a network that needs them."""

from ecgkit.models.chain import Chain
from ecgkit.models.convnet import ConvNet, ResidualNet
from ecgkit.models.dbn import DBN
from ecgkit.models.decomposition import OneAgainstAll, OneAgainstOne
from ecgkit.models.denoising_autoencoder import DenoisingAutoencoder
from ecgkit.models.dgec import DGEC
from ecgkit.models.evolution import evolve
from ecgkit.models.genetic_ensemble import GeneticEnsemble
from ecgkit.models.genetic_expert import GeneticExpert
from ecgkit.models.groups import GroupEnsemble
from ecgkit.models.lstm import LSTMClassifier
from ecgkit.models.mlp import MLP
from ecgkit.models.oversampling import SafeSMOTE
from ecgkit.models.rbm import RBM
from ecgkit.models.sparse_autoencoder import StackedSparseAutoencoder
from ecgkit.models.training import train
from ecgkit.models.two_stage import TwoStage
from ecgkit.models.voting import Vote, VotingSearch

__all__ = [
    "DBN",
    "DGEC",
    "MLP",
    "RBM",
    "Chain",
    "ConvNet",
    "DenoisingAutoencoder",
    "GeneticEnsemble",
    "GeneticExpert",
    "GroupEnsemble",
    "LSTMClassifier",
    "OneAgainstAll",
    "OneAgainstOne",
    "ResidualNet",
    "SafeSMOTE",
    "StackedSparseAutoencoder",
    "TwoStage",
    "Vote",
    "VotingSearch",
    "evolve",
    "train",
]
