"""Commands that make, check or explain input."""

import json
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.options import CaseFile, Json, Plugins
from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.files import check_outputs, shipped, write_atomically

if TYPE_CHECKING:
    from pmcd_ot.notices import Notice
    from pmcd_ot.notices.grouping import CaseNames
    from pmcd_ot.reading.record import Reading

LONGEST_WORD = 30
EXAMPLES = {
    "starter": "starter.yaml",
    "gravity": "gravity-dam.yaml",
    "buttress": "buttress-dam.yaml",
    "spillway": "gated-spillway.yaml",
    "owner": "owner-dam/dam.yaml",
    "old": "old-dam.yaml",
    "formula": "margin.yaml",
    "calibration": "studies/calibration-class-b.yaml",
    "criteria": "studies/criteria-compared.yaml",
    "economic": "studies/economic-target.yaml",
    "measures": "studies/old-dam-measures.yaml",
}
# The command for each example that is a study.
COMMANDS = {"calibration": "calibrate", "criteria": "calibrate", "economic": "calibrate", "measures": "measures"}


def _choose(word: str, known: Collection[str], kind: str) -> str:
    if word not in known:
        raise InputError(f"there is no {kind} '{word}'{suggestion(word, known)}")
    return word


def new(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("dam.yaml"),
    example: Annotated[
        str, typer.Option(metavar="NAME", help=f"Start from one of these: {', '.join(EXAMPLES)}.")
    ] = "starter",
) -> None:
    """Write a commented case to start from, with the drawing and the tables that it names."""
    source = shipped("cases") / EXAMPLES[_choose(example, EXAMPLES, "example")]
    beside = sorted(path for path in source.parent.iterdir() if path != source) if example == "owner" else []
    if example == "measures":
        beside.append(shipped("cases") / EXAMPLES["old"])
    check_outputs([file], [])
    targets = [file, *(file.with_name(path.name) for path in beside)]
    check_outputs(targets, [])
    if taken := [target for target in targets if target.exists()]:
        cause = f"this file exists and will not be overwritten; choose another {'folder' if beside else 'name'}"
        raise InputError(*(Fault(cause, str(target)) for target in taken))
    for path, target in zip([source, *beside], targets, strict=True):
        # A study's case is written beside it.
        write_atomically(target, path.read_bytes().replace(b"case: ../old-dam.yaml", b"case: old-dam.yaml"))
    command = COMMANDS.get(example, "run")
    options.tell(f"Wrote {', '.join(map(str, targets))}. Next: pmcd-ot {command} {file}")


@dataclass(frozen=True)
class _Checked:
    """What `check` has found in a valid file. `summary` says what there is to analyse."""

    summary: str
    notices: list["Notice"]
    readings: list["Reading"]
    names: "CaseNames | None" = None


def _checked_calibration(file: Path, plugins: list[str]) -> _Checked:
    from pmcd_ot.report.formats import counted
    from pmcd_ot.studies.calibration.notices import stated_notices
    from pmcd_ot.studies.calibration.study_file import Setup

    setup = Setup(file, plugins)
    population = setup.population
    members = counted(population.count, "member")
    rows = counted(len(population.observations), "row")
    notices = stated_notices(setup)
    return _Checked(f"{members} to analyse and {rows} from tables", notices, population.readings)


def _checked_measures(file: Path, plugins: list[str]) -> _Checked:
    from pmcd_ot.assessment.notices import acknowledged
    from pmcd_ot.report.formats import counted
    from pmcd_ot.studies.life.measures.alternatives import Alternatives

    alternatives = Alternatives(file, plugins=plugins)
    summary = f"{counted(len(alternatives.spec.measures), 'measure')} over {counted(alternatives.years, 'year')}"
    return _Checked(summary, acknowledged(alternatives.case, alternatives.notices), alternatives.case.all_readings)


def _checked_case(file: Path, plugins: list[str]) -> _Checked:
    from pmcd_ot.assessment.loading import load_case, problems_of
    from pmcd_ot.assessment.notices import acknowledged, case_notices
    from pmcd_ot.notices.grouping import CaseNames
    from pmcd_ot.report.formats import counted, situations_text

    case = load_case(file, plugins=plugins)
    problems = problems_of(case)
    notices = list(case_notices(problems))
    if case.spec.consequences or case.spec.survival:
        from pmcd_ot.studies.life.check import check_life

        notices += check_life(case)
    notices = acknowledged(case, notices)
    summary = f"{counted(problems.size, 'limit state')} to analyse"
    if problems.situations:
        summary += f" in {situations_text(list(problems.situations))}"
    return _Checked(summary, notices, case.all_readings, CaseNames.among(problems.names, problems.situations))


def check(case_file: CaseFile, as_json: Json = False, plugins: Plugins = None) -> None:
    """Check a case or a study without analysing it."""
    options.import_engine()
    from pmcd_ot.reading.document import read_document
    from pmcd_ot.report.blocks import Text
    from pmcd_ot.report.notices import doubt_phrase, notice_keys, notice_remarks
    from pmcd_ot.report.readings import readings_with_first_rows
    from pmcd_ot.report.terminal.console import show

    keys = read_document(case_file).data
    if "population" in keys:
        checked = _checked_calibration(case_file, plugins or [])
    elif "measures" in keys:
        checked = _checked_measures(case_file, plugins or [])
    else:
        checked = _checked_case(case_file, plugins or [])
    if as_json:
        options.print_json(summary=checked.summary, readings=checked.readings, **notice_keys(checked.notices))
        return
    verdict = f"{case_file} is valid"
    if doubt := doubt_phrase(checked.notices):
        verdict += f", but {doubt}"
    conclusion = Text(f"{verdict}. It has {checked.summary}.")
    # The readings may fill the screen, so what matters most comes after them.
    remarks = notice_remarks(checked.notices, checked.names)
    show([*readings_with_first_rows(checked.readings), [conclusion, *remarks]])


def catalogue(
    entry: Annotated[str | None, typer.Argument(help="The entry to show; all are listed if left out.")] = None,
    overlay: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Apply this overlay to the catalogue first.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the model code's numbers, or show one entry."""
    import yaml

    from pmcd_ot.catalogue.entries import load_catalogue
    from pmcd_ot.report.terminal.console import WIDE, show_table, width_of

    entries = dict(load_catalogue(*overlay or []).entries)
    names = [_choose(entry, entries, "entry")] if entry else list(entries)
    shown = {}
    for name in names:
        own = entries[name]
        shown[name] = {"description": own.description, "clause": own.origin, "unit": own.unit, own.kind: dict(own.data)}
    if as_json:
        options.print_json(entries=shown)
    elif entry:
        # YAML ends a line only after the word that passes its width.
        width = (width_of(sys.stdout) or WIDE) - LONGEST_WORD
        print(yaml.safe_dump(shown, sort_keys=False, default_flow_style=None, allow_unicode=True, width=width), end="")
    else:
        show_table(
            ("Entry", "Clause", "Description"),
            ([n, e.origin, e.description.partition(". ")[0]] for n, e in entries.items()),
        )


def schema(
    kind: Annotated[str, typer.Argument(help="The kind of file: case, study or measures.")] = "case",
    plugins: Plugins = None,
) -> None:
    """Print a JSON Schema for editors."""
    from pydantic import TypeAdapter

    from pmcd_ot.case.dam_spec import dam_format
    from pmcd_ot.case.formulas.spec import FormulaCaseSpec
    from pmcd_ot.case.plugins import load_plugins, parts_with
    from pmcd_ot.studies.calibration.spec import CalibrationSpec
    from pmcd_ot.studies.life.measures.spec import MeasuresSpec

    models: dict[str, Any] = {
        "case": dam_format(parts_with(load_plugins(plugins or []))) | FormulaCaseSpec,
        "study": CalibrationSpec,
        "measures": MeasuresSpec,
    }
    generated = TypeAdapter(models[_choose(kind, models, "schema")]).json_schema()
    print(
        json.dumps(
            {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"pmcd-ot {kind}"} | generated,
            indent=1,
        )
    )


def import_comrel(
    script: Annotated[Path, typer.Argument(help="A text file of FLIM and DEFFUNC lines.")],
    variables: Annotated[Path, typer.Option(metavar="FILE", help="Read the variables from this CSV or xlsx table.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Write the case to this file.")],
) -> None:
    """Turn a COMREL script into a formula case."""
    from pmcd_ot.case.comrel import translation as comrel
    from pmcd_ot.report.terminal.console import show_readings
    from pmcd_ot.report.terminal.notices import warn_of

    check_outputs([output], [script, variables])
    translation = comrel.import_comrel(script, variables)
    write_atomically(output, translation.text)
    warn_of(translation.notices)
    show_readings(filter(None, [translation.reading]))
    options.tell(f"Wrote {output}. Next: pmcd-ot run {output}")
