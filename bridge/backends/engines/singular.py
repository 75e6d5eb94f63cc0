"""The Singular backend."""

from __future__ import annotations

from bridge.backends.engines.engine import Engine
from bridge.backends.engines.process import DONE, Dialect


class Singular(Engine):
    """Singular, at `executable`; by default at SANDPILE_SINGULAR, on PATH, or in the pip wheel."""

    name = "singular"
    _program = "Singular"
    _templates = "singular_templates"
    _suffix = "sing"
    _largest_prime = 2**31 - 1
    _dialect = Dialect(
        title="Singular",
        arguments=("-q", "-t", "--no-rc", "--no-shell"),
        files=(),
        request=f'< "./question";\nprint("{DONE}" + "{{}}.");\n',
        # Singular carries on after an error, and only warns when an integer wraps.
        error_line=r"(?m)^ *\? .*\n|^// \*\*.*(?i:overflow).*\n",
    )
