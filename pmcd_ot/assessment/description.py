"""What a case holds, put in words and records: its variables, its remarks and its files."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Iterator
from importlib import metadata
from typing import Any

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case import plugins
from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.catalogue.priors import PRIORS
from pmcd_ot.catalogue.service import present_year
from pmcd_ot.catalogue.variables import OVERRIDE
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Variable
from pmcd_ot.results.records import InputFile, Run, VariableRecord
from pmcd_ot.version import VERSION


def variable_records(problems: ProblemSet) -> list[VariableRecord]:
    """Each distinct variable once, with the monoliths and situations in which it holds."""
    places: dict[tuple[Variable, tuple[float, float]], tuple[dict[str, None], dict[str, None]]] = {}
    everywhere: set[str] = set()
    for monolith, situation, model in problems.models():
        everywhere.add(monolith or "")
        for variable in model.variables:
            monoliths, situations = places.setdefault((variable, model.moments(variable.name)), ({}, {}))
            monoliths[monolith or ""] = situations[situation] = None
    records = [
        VariableRecord(
            name=variable.name,
            distribution=variable.marginal.describe() + (f", truncated at {variable.limit}" if variable.limit else ""),
            mean=mean,
            sd=sd,
            unit=variable.unit,
            origin=variable.origin,
            monoliths=list(monoliths) if len(monoliths) < len(everywhere) else [],
            situations=list(situations) if len(situations) < len(problems.situations) else [],
        )
        for (variable, (mean, sd)), (monoliths, situations) in places.items()
    ]
    order = {name: index for index, name in enumerate(dict.fromkeys(record.name for record in records))}
    return sorted(records, key=lambda record: order[record.name])


def _unit_slips(case: Case, variables: list[VariableRecord]) -> Iterator[str]:
    ranges, is_dam = case.catalogue["plausible_ranges"].data, isinstance(case.spec, DamCaseSpec)
    for variable in variables:
        # In a formula case only the catalogue's own names say what a variable is.
        known = is_dam or variable.name in PRIORS or variable.name in case.catalogue.entries
        row = next((row for ending, row in ranges.items() if variable.name.endswith(ending)), None)
        # Most years have next to no earthquake, so a hazard curve has a small mean and a large sd.
        if (
            row
            and variable.distribution.startswith(("exceedance curve", "hazard curve"))
            and (variable.mean or 0) < row["to"]
        ):
            continue
        if known and row and variable.mean and not row["from"] <= variable.mean <= row["to"]:
            yield (
                f"{variable.name} has a mean of {variable.mean:.4g}, outside the usual {row['from']:g} to "
                f"{row['to']:g}. Check the unit: it should be {row['unit']}."
            )
        elif known and row and variable.mean and variable.sd and variable.sd > 2 * abs(variable.mean):
            yield (
                f"{variable.name} has an sd of {variable.sd:.4g}, over twice its mean. "
                "Check the unit; cov is a ratio, not per cent."
            )
    if isinstance(case.spec, DamCaseSpec):
        for concrete in filter(None, (case.spec.concrete, *(monolith.concrete for monolith in case.spec.monoliths))):
            if (concrete.age or 0) > 200:
                yield f"The concrete's age is {concrete.age:g}; it should be in years."


def caveats(problems: ProblemSet, variables: list[VariableRecord]) -> dict[str, Any]:
    """Return the warnings, the departures, the assumptions, and what was read from files."""
    found: dict[str, list[str]] = {"warnings": [], "departures": [], "assumptions": []}
    for kind, text in problems.caveats():
        found[kind].append(text)
    case = problems.case
    readings = case.all_readings
    found["warnings"] += [*(text for reading in readings for text in reading.warnings), *_unit_slips(case, variables)]
    if (flood := getattr(case.spec, "flood", None)) and flood.annual_maxima and flood.annual_maxima.predictive:
        found["departures"].append("Extension: the flood's distribution includes the uncertainty of its fit.")
    if case.spec.target is not None and isinstance(case.spec, DamCaseSpec):
        found["departures"].append(f"The target β is set to {case.spec.target:g} by the case, not by Table PI-6-2.")
    found["departures"] += [
        f"{v.name} is {v.distribution}: {v.origin}." for v in variables if v.origin.startswith(OVERRIDE)
    ]
    found["departures"] += [
        f"The catalogue entry {e.name} is changed by {e.origin}." for e in case.catalogue.entries.values() if e.overlay
    ]
    found["departures"] += [
        f"Extension: the limit state '{s.name}' is not in the model code."
        for s in problems.limit_states()
        if s.extension
    ]
    if case.spec.survival or any(variable.name == YEAR for variable in variables):
        year = present_year(case.spec)
        found["assumptions"].append(f"The results hold for year {year} of service, with no credit for survival.")
    for source, inputs in case.spec.provenance:
        found["assumptions"] += [f"{source.title()}: {text}" for text in inputs]
    return {kind: list(dict.fromkeys(texts)) for kind, texts in found.items()} | {"readings": readings}


def run_record(case: Case, method: str, seed: int, samples: int | None) -> Run:
    versions = {"pmcd-ot": VERSION, "python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in ("openturns", "numpy", "scipy")}
    text = case.document.text or json.dumps(case.document.data, indent=1, default=str)
    files = [InputFile(name=path.name, sha256=digest) for path, digest in case.digests.items()]
    if not case.document.text:
        files.insert(0, InputFile(name="(a mapping from Python)", sha256=hashlib.sha256(text.encode()).hexdigest()))
    return Run(
        method=method,
        seed=seed,
        samples=samples,
        versions=versions,
        files=files,
        input=text,
        changes=dict(case.changes),
        plugins=plugins.versions(case.plugins, method),
    )


def warnings_of(problems: ProblemSet) -> list[str]:
    return caveats(problems, variable_records(problems))["warnings"]
