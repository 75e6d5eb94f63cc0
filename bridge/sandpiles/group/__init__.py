"""The sandpile group."""

from importlib import import_module


def __getattr__(name: str) -> object:
    """Pickles of release 0.1.0 look for this class here."""
    if name != "CyclesAndCuts":
        raise AttributeError(name)
    return import_module("bridge.sandpiles.group.cycles").CyclesAndCuts
