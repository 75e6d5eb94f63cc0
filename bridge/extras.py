"""Importing a package that only an extra installs."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from bridge.errors import BackendUnavailableError


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise BackendUnavailableError(
            f"this needs {module.partition('.')[0]}; install it with: pip install '.[{extra}]' in the project's folder"
        ) from error
