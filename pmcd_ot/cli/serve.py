"""The command that opens the workbench."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.inputs import EXAMPLES
from pmcd_ot.cli.options import Jobs, Plugins
from pmcd_ot.files import shipped


def serve(
    case_file: Annotated[
        Path | None,
        typer.Argument(metavar="[CASE]", help="A case file (YAML). If it does not exist, a new dam is started."),
    ] = None,
    browser: Annotated[bool, typer.Option("--browser/--no-browser", help="Open the page in the browser.")] = True,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on this computer; 0 takes a free one.")] = 0,
    jobs: Jobs = None,
    plugins: Plugins = None,
) -> None:
    """Edit a case in the browser, beside its section and its β."""
    from pmcd_ot.tasks import Workers
    from pmcd_ot.workbench import server

    Workers(options.job_count(jobs, 0))  # a bad number is refused now, and not when the page first needs it
    cases = {name: shipped("cases") / file for name, file in EXAMPLES.items() if not file.startswith("studies/")}
    jobs_for = partial(options.job_count, jobs)
    server.serve(case_file, cases, port=port, browser=browser, plugins=plugins or [], jobs_for=jobs_for)
