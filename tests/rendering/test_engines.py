"""Which PDF engine each machine installs, and what a user is told where none runs."""

import os
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import pytest
from packaging.requirements import Requirement
from packaging.tags import cpython_tags, mac_platforms
from packaging.utils import canonicalize_name

from tests.support import COMMAND, EXAMPLES

ROOT = Path(__file__).parents[2]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
CONFIG = PYPROJECT["tool"]["hatch"]["metadata"]["hooks"]["custom"]
dependencies = runpy.run_path(str(ROOT / CONFIG["path"]))["dependencies"]

# The sources of modules that stand in for an engine which fails to import.
ABSENT = "raise ModuleNotFoundError(__name__)"
BROKEN = "raise ImportError('DLL load failed')"
NO_PANGO = "print('----- could not import some external libraries'); raise OSError('cannot load library pango')"
OLD_PANGO = "raise AttributeError('function/symbol not found in library')"


class TargetMachine(NamedTuple):
    """A machine as pip sees it: the wheel tags that it accepts, and the values of its environment markers."""

    tags: list
    markers: dict


def machine(system, processor, platforms, release="10", version="10.0.26100", python=13):
    """Describe a machine that accepts wheels for these platforms. `python` is the minor version of Python 3."""
    markers = {
        "sys_platform": system,
        "platform_machine": processor,
        "platform_release": release,
        "platform_version": version,
    }
    return TargetMachine(list(cpython_tags((3, python), [f"cp3{python}"], platforms)), markers)


def mac(macos, darwin, processor="arm64"):
    """Describe a Mac by the major versions of its macOS and of its Darwin kernel."""
    version = f"Darwin Kernel Version {darwin}.6.0: Mon Jul 29 21:14:30 PDT 2024; root:xnu-10063.141.2~1/RELEASE"
    return machine("darwin", processor, list(mac_platforms((macos, 0), processor)), f"{darwin}.6.0", version)


def linux(processor, platform, **more):
    """Describe a Linux machine that accepts the wheels of one platform, such as manylinux_2_28."""
    return machine("linux", processor, [f"{platform}_{processor}"], "6.1.0-13-cloud+", "#1 SMP", **more)


DEBIAN = linux("x86_64", "manylinux_2_28")
DISTINGUISHED_BY_MARKERS = {
    "Debian": (DEBIAN, "plutoprint"),
    "Windows": (machine("win32", "AMD64", ["win_amd64"]), "plutoprint"),
    "macOS 15": (mac(15, 24), "plutoprint"),
    "macOS 26": (mac(26, 25), "plutoprint"),
    **{f"macOS {macos}": (mac(macos, macos + 9), "weasyprint") for macos in (11, 12, 13, 14)},
    "Intel Mac": (mac(15, 24, "x86_64"), "weasyprint"),
    "Windows on ARM": (machine("win32", "ARM64", ["win_arm64"]), "weasyprint"),
    "Debian on ARM": (linux("aarch64", "manylinux_2_28"), "weasyprint"),
    "Alpine on ARM": (linux("aarch64", "musllinux_1_2"), "weasyprint"),
    "FreeBSD": (machine("freebsd14", "amd64", ["freebsd_14_0_release_amd64"]), "weasyprint"),
}
DISTINGUISHED_BY_TAGS = {
    "Alpine": (linux("x86_64", "musllinux_1_2"), "weasyprint"),
    "an old glibc": (linux("x86_64", "manylinux_2_17"), "weasyprint"),
    "a 32-bit Python": (machine("win32", "AMD64", ["win32"]), "weasyprint"),
    "a Python newer than the wheels": (linux("x86_64", "manylinux_2_28", python=99), "weasyprint"),
}
MACHINES = DISTINGUISHED_BY_MARKERS | DISTINGUISHED_BY_TAGS


def installed_requirements(built_on, installed_on):
    """Return the requirements that apply when our package is built on one machine and installed on another."""
    return [
        requirement
        for requirement in map(Requirement, dependencies(CONFIG, *built_on))
        if not requirement.marker or requirement.marker.evaluate(installed_on.markers)
    ]


def installed_engines(built_on, installed_on):
    """Name the PDF engines among the installed requirements."""
    names = [requirement.name for requirement in installed_requirements(built_on, installed_on)]
    return [name for name in names if name in ("plutoprint", "weasyprint")]


@pytest.mark.parametrize("name", MACHINES)
def test_installing_from_source_asks_for_one_engine_that_needs_no_compiler(name):
    target, engine = MACHINES[name]
    assert installed_engines(target, target) == [engine]


@pytest.mark.parametrize("name", DISTINGUISHED_BY_MARKERS)
def test_a_wheel_built_elsewhere_asks_for_the_same_engine(name):
    target, engine = MACHINES[name]
    assert installed_engines(DEBIAN, target) == [engine]
    assert dependencies(CONFIG, *target) == dependencies(CONFIG, *DEBIAN)


@pytest.mark.parametrize("name", MACHINES)
def test_macs_with_no_wheel_of_the_solver_get_the_one_in_pure_python(name):
    target, _ = MACHINES[name]
    requirements = installed_requirements(DEBIAN, target)
    solvers = [requirement.name for requirement in requirements if "constraint" in requirement.name]
    assert solvers == ["python-constraint" if name in ("macOS 11", "macOS 12", "Intel Mac") else "python-constraint2"]


@pytest.mark.parametrize(
    ("name", "faulty"), [("xlsxwriter", "3.3.4"), ("charset-normalizer", "3.4.9"), ("psycopg", "3.2.0")]
)
def test_versions_with_known_faults_are_shut_out(name, faulty):
    required = map(Requirement, [*CONFIG["dependencies"], *PYPROJECT["project"]["optional-dependencies"]["postgresql"]])
    assert faulty not in next(requirement for requirement in required if requirement.name == name).specifier


def test_the_constraints_pin_every_direct_dependency_to_an_allowed_version():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split("==") for line in lines if line[0] != "#")
    pins = {canonicalize_name(name): pin for name, pin in pairs}
    extras = (text for extra in PYPROJECT["project"]["optional-dependencies"].values() for text in extra)
    for requirement in [*installed_requirements(DEBIAN, DEBIAN), *map(Requirement, extras)]:
        assert requirement.name == "axis-selector" or pins[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.fixture
def run_with_modules(tmp_path):
    """Return a function that runs a command in a process where the given sources stand in for the engines."""

    def run(command, **modules):
        for name, source in modules.items():
            (tmp_path / f"{name}.py").write_text(source, encoding="utf-8")
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
        return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")

    return run


@pytest.mark.parametrize("weasyprint", [ABSENT, NO_PANGO, OLD_PANGO], ids=["absent", "no Pango", "old Pango"])
def test_with_no_engine_a_pdf_is_refused_with_what_to_install(run_with_modules, tmp_path, weasyprint):
    command = [*COMMAND, "select", EXAMPLES / "lift.toml", "--report", tmp_path / "lift.pdf"]
    process = run_with_modules(command, plutoprint=ABSENT, weasyprint=weasyprint)
    error_text = " ".join(process.stderr.split())
    assert (process.returncode, (tmp_path / "lift.pdf").exists()) == (2, False)
    assert ("Pango" in error_text, "HTML" in error_text) == (True, True)
    assert ("pip install weasyprint" in error_text) == (weasyprint == ABSENT)
    assert not any(noise in process.stdout + error_text for noise in ("Traceback", "-----", "cannot load", "symbol"))


def test_with_no_engine_html_is_still_written(run_with_modules, tmp_path):
    command = [*COMMAND, "select", EXAMPLES / "lift.toml", "--report", tmp_path / "lift.html"]
    assert run_with_modules(command, plutoprint=ABSENT, weasyprint=NO_PANGO).returncode == 0
    assert "5VS065TBL0750AS1" in (tmp_path / "lift.html").read_text(encoding="utf-8")


def test_a_plutoprint_that_does_not_load_gives_way_to_weasyprint(run_with_modules):
    code = "from selector.rendering.pdf import require_engine; print(require_engine().__name__)"
    assert (
        run_with_modules([sys.executable, "-c", code], plutoprint=BROKEN, weasyprint="").stdout
        == "convert_with_weasyprint\n"
    )
