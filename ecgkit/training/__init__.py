"""Rebuilding the weights that ship with ecgkit: the beat detector and the finder of spikes."""

__all__: list[str] = []
