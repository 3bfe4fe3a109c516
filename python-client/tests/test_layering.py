"""Holds the direction of imports. Those inside functions, or only for type checkers, count too."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import rapidash

_ROOT = Path(rapidash.__file__).parent

# A part may import those on later lines, but none on its own line.
_LAYERS = [
    ["__main__"],
    ["_cli", "_rehearsal"],
    ["rapidash"],
    ["_calls", "_head_start"],
    ["_results"],
    ["_display", "_output", "_sql"],
    ["_staging"],
    ["_input"],
    ["_engine"],
    ["_options", "_pandas", "_threads"],
    ["_errors"],
]
_DEPTH = {part: depth for depth, parts in enumerate(_LAYERS) for part in parts}
_FILES = {
    ".".join(path.relative_to(_ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in _ROOT.rglob("*.py")
}


def imported(source, package):
    """The project's modules that some source names in an import."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            members = [f"{origin}.{alias.name}" for alias in node.names]
            names.update(member if member in _FILES else origin for member in members)
    return names & _FILES.keys()


@pytest.fixture(scope="module")
def imports():
    return {
        module: imported(
            path.read_text("utf-8"), ".".join(path.parent.relative_to(_ROOT.parent).parts)
        )
        for module, path in _FILES.items()
    }


def part(module):
    return module.removeprefix("rapidash.").partition(".")[0]


def test_imports_point_one_way(imports):
    assert set(map(part, imports)) == set(_DEPTH)
    upward = [
        f"{module} imports {other}"
        for module, others in imports.items()
        for other in others
        if part(other) != part(module) and _DEPTH[part(other)] <= _DEPTH[part(module)]
    ]
    assert upward == []


def test_no_modules_form_a_circle(imports):
    assert set(TopologicalSorter(imports).static_order()) == set(_FILES)


@pytest.mark.parametrize(
    "source",
    [
        "def later():\n    from rapidash._results import dc",
        "if TYPE_CHECKING:\n    from rapidash._results.dc import DC",
        "from .._results.dc import DC",
        "import rapidash._results.dc as dc",
    ],
)
def test_every_form_of_import_is_seen(source):
    assert imported(source, "rapidash._display") == {"rapidash._results.dc"}
