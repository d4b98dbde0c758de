"""Seeded stand-ins for the PhysioNet records, for when the real ones cannot be had.

They share the real records' names, rates, leads and symbols, so the same code reads both.
Nothing here comes from a real patient.
"""

from ecgkit.data.simulator.storage import SIMULATOR_VERSION, simulated_folder

__all__ = ["SIMULATOR_VERSION", "simulated_folder"]
