import pytest

from bridge import LatticeIdeal

NO_WARNINGS = pytest.mark.filterwarnings("error::UserWarning")
SEMIGROUP = LatticeIdeal.from_kernel([[3, 4, 5]], variables=['"; quit;', "p q", "2"], order=[2, 0, 1])


def either(engine, macaulay2, singular=None, ideal=SEMIGROUP, timeout=None):
    """Without `singular`, both engines get the same code."""
    return ideal.evaluate(macaulay2 if engine.name == "macaulay2" else singular or macaulay2, engine, timeout)
