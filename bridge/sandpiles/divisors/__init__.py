"""The theory of divisors."""
