"""Installed from a wheel or a git URL, it runs from another folder, with its templates."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, any_build, program


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done
    return done.stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
@pytest.mark.slow
def test_an_installed_copy(route, tmp_path):
    source, target, pip = tmp_path / "source", tmp_path / "installed", [sys.executable, "-m", "pip"]
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "*venv*"))
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "-w", tmp_path, source)
        [package] = tmp_path.glob("*.whl")
    else:
        git = [program("git"), "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]:
            run(*git, *step)
        package = f"git+{source.as_uri()}"
    run(*pip, "install", "--no-deps", "--target", target, package)
    shutil.rmtree(source)
    modules = [path.relative_to(ROOT) for path in (ROOT / "bridge").rglob("*.py")]
    assert [module for module in modules if not (target / module).exists()] == []
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert run(sys.executable, "-c", "import bridge; print(bridge.__file__)", **elsewhere).startswith(str(target))
    for engine in "singular", "macaulay2":
        any_build(engine)
        assert "S^23" in run(target / "bin" / "sandpile", "resolve", "house", "--backend", engine, **elsewhere)
    (tmp_path / "bridge.py").write_text("raise SystemExit('my own file')")
    code = "from sandpile_bridge import *; print(gonality([(0, 1), (1, 2), (2, 0)]))"
    assert run(sys.executable, "-c", code, **elsewhere) == "2\n"
    assert len(list(target.rglob("reserved.txt"))) == 2
