"""Rebuilding the weights that ship with ecgkit: the beat detector and the two finders."""

__all__: list[str] = []
