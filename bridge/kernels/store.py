"""The kernels' machine code: in memory, on disk, or fresh from the compiler.

Each module of kernels has one file, in a folder that is named after all that the code depends on. The file starts with
its own checksum. One that is missing, damaged or cannot be written costs a compilation, and nothing else.

The compiler is another process. So Ctrl-C can end it, and this process never holds Numba's lock or changes its state.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from bridge.common.concurrency import lock_that_forks_wait_for
from bridge.common.errors import BackendUnavailableError, BridgeError
from bridge.execution.extras import require_numba
from bridge.execution.ledger import ledger
from bridge.execution.machine import cache_folder
from bridge.execution.threads import in_threads
from bridge.execution.work import checkpoint, preparing

# The slowest to compile come first, so that `compile_all` keeps its threads busy.
_NAMES = (
    "completion",
    "graver",
    "grids",
    "small_gonality",
    "gonality",
    "syzygies",
    "toppling",
    "elimination",
    "minimizing",
    "hochster",
    "duality",
    "numerators",
    "covers",
    "minors",
    "ranks",
    "smith",
    "unfiring",
)
MODULES = tuple(f"bridge.kernels.{name}" for name in _NAMES)
ANSWER_FOLLOWS = b"\0sandpile-bridge machine code\0"  # in the compiler's output, after what Python's start printed
# The compiler must be this very copy of the package, whatever else on the path is called bridge.
_START_COMPILER = """
import sys
sys.path.insert(0, sys.argv[1])
import bridge
del sys.path[0]
from bridge.kernels.compiler import main
main(*sys.argv[2:])
"""
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_WAIT_SECONDS = 0.1  # between two checkpoints while the compiler runs

_loaded: dict[str, Mapping[str, Callable[..., Any]]] = {}
_failures: dict[str, str] = {}  # why a module could not be compiled or loaded, so that it is tried only once
_loading = lock_that_forks_wait_for()  # LLVM works under a lock of its own


def machine_code(module: str) -> Mapping[str, Callable[..., Any]]:
    """The module's kernels by name. Raises BackendUnavailableError if there is no way to get them."""
    if module not in _loaded:
        require_numba()
        if module in _failures:
            raise BackendUnavailableError(_failures[module])
        with preparing(stops_deadlines=ledger.has_paid):
            with _inside_numba(module):
                path = _path_of(module)
            payload = read(path) or _compile(module, path)
            with _inside_numba(module):
                if module not in _loaded:
                    _loaded[module] = _load(module, payload)
        ledger.note_kernels_loaded()
    return _loaded[module]


@contextmanager
def _inside_numba(module: str) -> Iterator[None]:
    """Keeping machine code needs parts of Numba that any release of it may change. Python then does the work."""
    try:
        with _loading:
            yield
    except BridgeError:
        raise
    except Exception as error:
        _failures[module] = f"the kernels do not load with this release of Numba ({type(error).__name__}: {error})"
        raise BackendUnavailableError(_failures[module]) from error


def compile_all() -> tuple[Path, bool]:
    """Compile what is missing. Returns the folder, and whether all of the code could be kept there."""
    in_threads(machine_code, MODULES, "compiling")
    return _path_of(MODULES[0]).parent, all(read(_path_of(module)) for module in MODULES)


def _target() -> Any:
    """Numba's description of this processor. Its tables for compiling, which take long to fill, are not needed."""
    return import_module("numba.core.registry").cpu_target.target_context


@cache
def _key() -> str:
    """A digest of the kernels' sources, the versions of what compiles them, its settings, and the processor."""
    numba = import_module("numba")
    versions = [import_module(name).__version__ for name in ("numba", "llvmlite", "numpy")]
    settings = bool(numba.config.BOUNDSCHECK), int(numba.config.OPT)
    digest = hashlib.sha256(repr((sys.version, versions, settings, _target().codegen().magic_tuple())).encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]


def _path_of(module: str) -> Path:
    return cache_folder() / _key() / f"{module.rpartition('.')[2]}.nbc"


def sealed(payload: bytes) -> bytes:
    return hashlib.sha256(payload).digest() + payload


def _unsealed(data: bytes) -> bytes | None:
    payload = data[_CHECKSUM_BYTES:]
    return payload if sealed(payload) == data else None


def read(path: Path) -> bytes | None:
    with suppress(OSError):
        return _unsealed(path.read_bytes())
    return None


def _compile(module: str, path: Path) -> bytes:
    _announce()
    try:
        with preparing(stops_deadlines=True):
            output, errors = _run_compiler(module, path)
    except BridgeError:  # a timeout is an OSError too
        raise
    except (OSError, ValueError) as error:
        output, errors = b"", str(error).encode()
    if payload := _unsealed(output.partition(ANSWER_FOLLOWS)[2]):
        return payload
    reason = errors.decode(errors="replace").strip()[-2000:] or "the compiler was killed"
    _failures[module] = f"the kernels do not compile: {reason}"
    raise BackendUnavailableError(_failures[module])


@cache
def _announce() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print("compiling the fast routines; this happens once after an install", file=sys.stderr)


def _run_compiler(module: str, path: Path) -> tuple[bytes, bytes]:
    """What it wrote and what it complained of. It ends when its input closes, so it never outlives this process."""
    folders = [entry for entry in sys.path if isinstance(entry, str) and entry]  # imports pass over any other entry
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders)}
    environment.pop("NUMBA_DISABLE_JIT", None)  # that is for debugging the user's own functions
    command = [sys.executable, "-P", "-c", _START_COMPILER, str(Path(__file__).parents[2]), module, str(path)]
    far_end, lifeline = os.pipe()
    try:
        compiler = subprocess.Popen(
            command,
            stdin=far_end,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        )
        with compiler:
            try:
                while True:
                    with suppress(subprocess.TimeoutExpired):
                        return compiler.communicate(timeout=_WAIT_SECONDS)
                    checkpoint("compiling", steps=0)
            finally:
                compiler.kill()
    finally:
        os.close(far_end)
        os.close(lifeline)


def _load(module: str, payload: bytes) -> dict[str, Callable[..., Any]]:
    """A dispatcher checks the types of its arguments, and here has no other code to choose from."""
    from numba.core.compiler import CompileResult
    from numba.core.registry import CPUDispatcher

    dispatchers = {}
    for name, reduced in pickle.loads(payload).items():
        dispatcher = CPUDispatcher(getattr(import_module(module), name).plain, targetoptions={"nopython": True})
        dispatcher.add_overload(CompileResult._rebuild(_target(), *reduced))
        dispatcher.disable_compile()
        dispatchers[name] = dispatcher
    return dispatchers
