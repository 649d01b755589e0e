"""The formula engine is asked for only where it has a wheel."""

import tomllib

import pytest
from packaging.requirements import Requirement

from helpers import ROOT


@pytest.mark.parametrize(
    ("system", "machine", "python", "has_wheel"),
    [
        ("win32", "AMD64", "CPython", True),
        ("darwin", "x86_64", "CPython", True),
        ("darwin", "arm64", "CPython", True),
        ("linux", "x86_64", "CPython", True),
        ("linux", "aarch64", "CPython", True),
        ("win32", "ARM64", "CPython", False),
        ("win32", "x86", "CPython", False),
        ("linux", "i686", "CPython", False),
        ("linux", "armv7l", "CPython", False),
        ("linux", "x86_64", "PyPy", False),
        ("freebsd14", "amd64", "CPython", False),
        ("emscripten", "wasm32", "CPython", False),
    ],
)
def test_the_engine_is_asked_for_where_it_has_a_wheel(system, machine, python, has_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (engine,) = [each for each in map(Requirement, project["dependencies"]) if each.name == "formualizer"]
    platform = {"sys_platform": system, "platform_machine": machine, "platform_python_implementation": python}
    assert engine.marker.evaluate(platform) == has_wheel
    assert Requirement(*project["optional-dependencies"]["engine"]).specifier == engine.specifier
