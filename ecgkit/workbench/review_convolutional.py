"""Lesson 15's images and networks. The images are small, since every beat keeps one."""

from ecgkit.features.mowpt import PacketBands
from ecgkit.features.recurrence import RecurrencePlot
from ecgkit.features.scalogram import Scalogram
from ecgkit.models.convnet import ConvNet, ResidualNet
from ecgkit.workbench.registry import FEATURES, MODELS, Entry

_FEATURES = {
    "mowpt": PacketBands(bands=3, width=40),
    "scalogram": Scalogram(height=5, width=24),
    # One dimension, so that the shortest window has room for it.
    "recurrence": RecurrencePlot(1, size=11),
}
# Both slide along the row of features, whatever it holds.
_MODELS = {"cnn": ConvNet(epochs=6), "resnet": ResidualNet(filters=(12, 16), epochs=6)}
FEATURES.update({name: Entry(name, method, built_in=True) for name, method in _FEATURES.items()})
MODELS.update({name: Entry(name, method, built_in=True) for name, method in _MODELS.items()})
