"""The README and the docs: their examples run, their output is real, and their tables are complete."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from pytest import approx
from support import CASES, ROOT, command

import pmcd_ot
from pmcd_ot import limits
from pmcd_ot.catalogue import load_catalogue

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NUMBER = re.compile(r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?")


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run(line):
    outcome = command(*shlex.split(line, comments=True)[1:])
    assert outcome.status == 0, (line, outcome.out, outcome.err)
    return outcome.out


def words(output):
    return re.sub(r"[\s─]+", "", NUMBER.sub("#", output))


def assert_shown(shown, real):
    """The words must be the same. Sampled figures may differ a little between library versions."""
    assert words(shown) == words(real)
    for stated, found in zip(NUMBER.findall(shown), NUMBER.findall(real), strict=True):
        assert float(found) == approx(float(stated), abs=0.021, rel=0.01)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    shutil.copytree(CASES, "cases")
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for language, text in blocks(page):
        if named := re.match(r"(?:#|//) ([\w-]+\.\w+)\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for line in re.findall(r"^pmcd-ot .*", text, re.MULTILINE):
                run(line)
        elif language == "console":
            for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                line, _, shown = step.partition("\n")
                assert_shown(shown, run(line))
        else:
            assert language == "text", f"a {language} block needs a file name, or it is not tested"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists() or "figures/" in file, file  # the build draws those
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("kind", ["case", "study"])
def test_the_shipped_schema_has_the_keys_of_the_models(kind):
    """If not, run `make generated`. Other details change with the version of pydantic."""
    shipped = json.loads((ROOT / "schema" / f"{kind}.schema.json").read_text(encoding="utf-8"))
    assert schema_keys(shipped) == schema_keys(command("schema", kind).json)


def schema_keys(schema):
    parts = {"": schema, **schema["$defs"]}
    return {(name, key) for name, part in parts.items() for key in part.get("properties", ())}


def test_every_key_of_a_case_is_documented():
    text = text_of("case-format.md") + text_of("crosscheck.md")
    keys = {key for _, key in schema_keys(command("schema").json)}
    assert {key for key in keys if not re.search(rf"[`.{{ ]{key}[`:]", text)} == set()


def test_every_public_name_is_documented():
    from pmcd_ot import catalogue, plugins
    from pmcd_ot.report import plots

    text = text_of("python.md") + text_of("extending.md")
    names = {*pmcd_ot.__all__, *catalogue.__all__, *plots.__all__, *plugins.__all__} - {"__version__"}
    assert {name for name in names if name not in text} == set()


def test_the_clause_table_names_real_entries_and_files():
    text = text_of("theory/clauses.md").partition("## Not implemented")[0]
    rows = [line.split("|") for line in text.splitlines() if line.endswith(".py` |")]
    named = {name for row in rows for name in re.findall(r"`(\w+)`", row[3])}
    entries = load_catalogue().entries
    assert named <= entries.keys()
    assert {name for name, entry in entries.items() if re.match("P?I+[:.]|Table", entry.clause)} <= named
    assert all((ROOT / "pmcd_ot" / row[5].strip(" `")).exists() for row in rows)


def test_the_stated_limits_are_the_real_ones():
    rows = re.findall(r"\| ([\d ]+?)( MB)? \|$", text_of("files.md"), re.MULTILINE)
    stated = [int(number.replace(" ", "")) * (10**6 if unit else 1) for number, unit in rows]
    assert stated == [value for name, value in vars(limits).items() if name.isupper()]
