"""The same questions as the fallback, on machine integers. Only `backend` may be imported without loading Numba."""
