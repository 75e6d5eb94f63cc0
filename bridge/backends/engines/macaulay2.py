"""The Macaulay2 backend."""

from __future__ import annotations

from bridge.backends.backend import Evaluated, Subject
from bridge.backends.engines.engine import Engine
from bridge.backends.engines.evaluation.in_macaulay2 import evaluate
from bridge.backends.engines.process import DONE, Dialect

# --script reads no init file, shows no prompt, and exits on the first error.
_DRIVER = f"""while (serial := read ""; serial =!= null and serial =!= "") do (
    load "./question";
    << "{DONE}" << serial << "." << endl << flush)
"""


class Macaulay2(Engine):
    """Macaulay2, at `executable`; by default at SANDPILE_MACAULAY2, on PATH, or in the pip wheel."""

    name = "macaulay2"
    _program = "M2"
    _suffix = "m2"
    _dialect = Dialect(
        title="Macaulay2",
        arguments=("--script", "driver.m2"),
        files=(("driver.m2", _DRIVER),),
        request="{}\n",
        # Macaulay2 can deadlock while it prints a crash's stack trace, so its last words count, and not only its exit.
        error_line=r"(?m)^\S+:\d+:\d+.*error:.*\n|(?:-- SIGSEGV|\*\*\* out of memory|Insufficient memory).*\n",
    )

    def _evaluate(self, code: str, subject: Subject) -> Evaluated:
        return evaluate(code, subject, self._process_for_code)
