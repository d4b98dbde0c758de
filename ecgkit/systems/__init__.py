"""Whole methods, from a recording's beats to their labels: one file for each."""

from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.own_network import keras_system
from ecgkit.systems.registry import get_system, published_accuracy, system_names

__all__ = ["System", "get_system", "keras_system", "knob", "published_accuracy", "system_names"]
