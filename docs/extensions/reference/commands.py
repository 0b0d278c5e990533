"""The commands and their options, from the typer application."""

import inspect
import re
from collections import Counter
from functools import cache
from typing import Any

from typer.main import get_command

from extensions.reference.markdown import anchor, code, listed, table
from pmcd_ot.cli import app

# An option that this many commands describe in the same words is listed once.
SHARED_FROM = 4


@cache
def _commands() -> dict[str, Any]:
    group: Any = get_command(app)
    return group.commands


def _is_option(parameter: Any) -> bool:
    return parameter.opts[0].startswith("-")


def _value(parameter: Any) -> str:
    return (parameter.metavar or parameter.name.upper()).strip("[]")


def _marked(text: str) -> str:
    """Mark the options in a help text as code, or their hyphens would be set as a dash."""
    return re.sub(r"(?<![`\w-])--[a-z-]+", r"`\g<0>`", text)


def _row(parameter: Any) -> tuple[str, str]:
    meaning = _marked(parameter.help) + (" It is required." if parameter.required and _is_option(parameter) else "")
    if not (parameter.default is None or parameter.required or getattr(parameter, "is_flag", False)):
        meaning += f" Default: `{parameter.default}`."
    if not _is_option(parameter):
        return f"`{_value(parameter)}`", meaning
    first, others = parameter.opts[0], parameter.opts[1:] + parameter.secondary_opts
    written = first if parameter.is_flag else f"{first} {parameter.metavar or 'VALUE'}"
    return ", ".join(code([written, *others])), meaning


@cache
def _shared() -> list[tuple[str, str]]:
    rows = Counter(_row(one) for command in _commands().values() for one in command.params if _is_option(one))
    return sorted(row for row, count in rows.items() if count >= SHARED_FROM)


def overview() -> str:
    rows = [[f"[`{name}`]({anchor(name)})", command.help.partition("\n\n")[0]] for name, command in _commands().items()]
    return table(["Command", "Purpose"], rows)


def shared_options() -> str:
    return table(["Option", "Meaning"], _shared())


def _section(name: str, command: Any) -> str:
    arguments = [one for one in command.params if not _is_option(one)]
    usage = [_value(one) if one.required else f"[{_value(one)}]" for one in arguments]
    own = [_row(one) for one in command.params if _row(one) not in _shared()]
    shared = [one.opts[0] for one in command.params if _row(one) in _shared()]
    parts = [
        f"### {name}",
        f"`{' '.join(['pmcd-ot', name, *usage, '[OPTIONS]'])}`",
        _marked(inspect.cleandoc(command.help)),
        table(["Argument or option", "Meaning"], own) if own else "",
        f"Of the [shared options](#shared-options) it takes {listed(code(shared))}." if shared else "",
    ]
    return "\n\n".join(filter(None, parts))


def each_command() -> str:
    return "\n\n".join(_section(name, command) for name, command in _commands().items())
