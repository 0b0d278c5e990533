"""The rules of the architecture that can be read from the source."""

import ast
import configparser
import re
from collections import Counter
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

from support import ROOT

from pmcd_ot.notices.notice import KINDS, Code, codes_by_topic

CODES = "pmcd_ot.notices.codes"


@cache
def modules():
    """The syntax tree and the package of every module, by the module's name."""
    found = {}
    for path in sorted((ROOT / "pmcd_ot").rglob("*.py")):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        name = package if path.stem == "__init__" else f"{package}.{path.stem}"
        found[name] = ast.parse(path.read_text(encoding="utf-8")), package
    return found


def imported_by(tree, package, known):
    """The known modules that are imported anywhere in the tree, also in functions and for type checking."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                names.add(submodule if submodule in known else source)
    return names & set(known)


def circles(imports):
    """The circles of imports, each as a line of text. One import of each is dropped, to find the next."""
    imports = {name: set(targets) for name, targets in imports.items()}
    found = []
    while True:
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            circle = error.args[1][::-1]
            found.append(" -> ".join(circle))
            imports[circle[0]].remove(circle[1])
        else:
            return found


@cache
def imports_of_the_package():
    return {name: imported_by(tree, package, modules()) for name, (tree, package) in modules().items()}


def test_a_circle_is_found_through_late_relative_and_typing_imports():
    sources = {
        "p.a": "def late():\n    import p.b",
        "p.b": "if TYPE_CHECKING:\n    from p.c import Thing",
        "p.c": "from . import a",
        "p.d": "from p import a",
    }
    imports = {name: imported_by(ast.parse(text), "p", sources) for name, text in sources.items()}
    (circle,) = circles(imports)
    assert set(circle.split(" -> ")) == {"p.a", "p.b", "p.c"}


def test_no_modules_import_each_other_in_a_circle():
    found = circles(imports_of_the_package())
    assert not found, "\n".join(found)


def test_the_rigid_mechanics_know_no_elastic_section():
    elastic = "pmcd_ot.mechanics.elastic"
    for name, targets in imports_of_the_package().items():
        if name.startswith("pmcd_ot.mechanics.") and not name.startswith(elastic):
            assert not [target for target in targets if target.startswith(elastic)], name


def test_setup_lists_every_package():
    setup = configparser.ConfigParser(interpolation=None)
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    listed = set(setup["options"]["packages"].split())
    data_folders = {"pmcd_ot._catalogue", "pmcd_ot._cases"}
    assert listed - data_folders == {package for _, package in modules().values()}


def test_every_code_has_a_plain_name_of_its_own_and_advice():
    codes = [code for topic in codes_by_topic().values() for code in topic]
    assert [name for name, count in Counter(code.name for code in codes).items() if count > 1] == []
    for code in codes:
        assert re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", code.name)
        assert code.kind in KINDS, code.name
        assert re.fullmatch(r"\S.{8,}\.", code.advice), code.name


def names_read_from(topic):
    """The names of a module of codes that the source reads: imported from it, as its attribute, or within it."""
    names = set()
    for name, (tree, _) in modules().items():
        if name != topic and topic not in imports_of_the_package()[name]:
            continue
        for node in ast.walk(tree):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
                names.add(node.id)
            elif isinstance(node, ast.Attribute):
                names.add(node.attr)
    return names


def test_every_code_is_used():
    unused = []
    for topic in codes_by_topic():
        module = import_module(f"{CODES}.{topic}")
        constants = {name for name, value in vars(module).items() if isinstance(value, Code)}
        unused += [f"{topic}.{name}" for name in constants - names_read_from(module.__name__)]
    assert not unused, sorted(unused)


def test_codes_are_made_only_where_the_reference_finds_them():
    for name, (tree, package) in modules().items():
        if package != CODES and "pmcd_ot.notices" in " ".join(imports_of_the_package()[name]):
            calls = [node.func for node in ast.walk(tree) if isinstance(node, ast.Call)]
            assert not [call for call in calls if isinstance(call, ast.Name) and call.id == "Code"], name
