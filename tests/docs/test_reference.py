"""The reference of the manual agrees with the code."""

import json
import re

import pytest
import yaml
from support import ROOT, command

import pmcd_ot
from pmcd_ot import limits
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices
from pmcd_ot.catalogue import load_catalogue
from pmcd_ot.notices.notice import KINDS, Notice, all_codes
from pmcd_ot.notices.place import Place

DOCS = ROOT / "docs"


def text_of(name):
    return (DOCS / name).read_text(encoding="utf-8")


def schema_keys(schema):
    parts = {"": schema, **schema["$defs"]}
    return {(name, key): found for name, part in parts.items() for key, found in part.get("properties", {}).items()}


@pytest.mark.parametrize(
    "page", [*sorted((DOCS / "reference").glob("*.md")), DOCS / "theory/clauses.md"], ids=lambda page: page.name
)
def test_the_stored_tables_are_those_that_the_code_gives(page, monkeypatch):
    monkeypatch.syspath_prepend(DOCS)
    from extensions.reference import filled

    stored = page.read_text(encoding="utf-8")
    assert stored.splitlines() == filled(stored).splitlines(), "run `make generated`"


@pytest.mark.parametrize("kind", ["case", "study"])
def test_the_shipped_schema_has_the_keys_of_the_models(kind):
    """If not, run `make generated`. Other details change with the version of pydantic."""
    shipped = json.loads((ROOT / "schema" / f"{kind}.schema.json").read_text(encoding="utf-8"))
    assert schema_keys(shipped).keys() == schema_keys(command("schema", kind).json).keys()


@pytest.mark.parametrize("kind", ["case", "study", "measures"])
def test_every_key_is_described_in_the_reference(kind):
    text = "".join(text_of(f"reference/{page}.md") for page in ("case-keys", "study-keys", "variables", "files"))
    rows = re.findall(r"^\| \**`(\w+)`\** \| .*? \| (.*) \|$", text, re.MULTILINE)
    for (model, key), found in schema_keys(command("schema", kind).json).items():
        described = " ".join(found["description"].split())
        assert any(name == key and meaning.startswith(described) for name, meaning in rows), (model, key)


def test_every_code_is_listed_once_with_its_advice():
    text = text_of("reference/notices.md").partition("## Codes")[2]
    rows = re.findall(r"^\| `([\w-]+)` \| (\w+).* \| (.*) \|$", text, re.MULTILINE)
    expected = [(code.name, code.kind, code.advice.replace("|", r"\|")) for code in all_codes().values()]
    assert sorted(rows) == sorted(expected), "run `make generated`"


def test_the_kinds_and_the_keys_of_a_notice_are_explained():
    text = text_of("reference/notices.md").partition("## Codes")[0]
    assert re.findall(r"^\| `(\w+)` \|", text, re.MULTILINE) == [*KINDS, *Notice.model_fields]
    assert all(f"`{key}`" in text for key in Place.model_fields)


def test_the_example_of_an_acknowledgement_is_accepted():
    example = yaml.safe_load(re.search(r"```yaml\n(.*?)```", text_of("reference/notices.md"), re.DOTALL)[1])
    case = pmcd_ot.load_case(example)
    reasons = {notice.code: notice.acknowledged for notice in case_notices(problems_of(case)) if notice.acknowledged}
    assert reasons == example["acknowledged"]


def test_every_public_name_is_listed():
    from pmcd_ot import catalogue, plugins
    from pmcd_ot.report import plots

    names = {*pmcd_ot.__all__, *catalogue.__all__, *plots.__all__, *plugins.__all__}
    assert names <= set(re.findall(r"^\| `(\w+)` \|", text_of("reference/api.md"), re.MULTILINE))


def test_the_clause_table_names_real_entries_and_files():
    text = text_of("theory/clauses.md").partition("## Not implemented")[0]
    rows = [line.split("|") for line in text.splitlines() if line.endswith(".py` |")]
    named = {name for row in rows for name in re.findall(r"`(\w+)`", row[3])}
    entries = load_catalogue().entries
    assert named <= entries.keys()
    assert {name for name, entry in entries.items() if re.match("P?I+[:.]|Table", entry.clause)} <= named
    assert all((ROOT / "pmcd_ot" / row[5].strip(" `")).exists() for row in rows)


def test_the_stated_limits_are_the_real_ones():
    rows = re.findall(r"\| ([\d ]+?)( MB)? \|$", text_of("reference/files.md"), re.MULTILINE)
    stated = [int(number.replace(" ", "")) * (10**6 if unit else 1) for number, unit in rows]
    assert stated == [value for name, value in vars(limits).items() if name.isupper()]
