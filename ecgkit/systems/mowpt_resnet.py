"""Huang et al. (2020): maximal-overlap wavelet packets into a residual network."""

from ecgkit.features.mowpt import PacketBands
from ecgkit.models.convnet import ResidualNet
from ecgkit.systems.convolutional import Convolutional


class PacketResNet(Convolutional):
    """Bands of maximal-overlap wavelet packets, read by a residual network."""

    name = "mowpt-resnet"
    citation = "Huang et al. (2020), as Atiea and Refaat (2022) report it."
    published = {(name, "intra"): 98.79}

    # The network gets no RR interval, so the beat before an early one should be in view.
    before_ms: float = 600.0
    after_ms: float = 400.0

    def classifier(self) -> ResidualNet:
        return ResidualNet(PacketBands(), filters=(24, 32), **self.network_options)
