"""The examples in docstrings see the public names, and run in an empty folder."""

import pytest

import bridge


@pytest.fixture(autouse=True)
def _docstring_examples(request, doctest_namespace, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update({name: getattr(bridge, name) for name in bridge.__all__})
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
