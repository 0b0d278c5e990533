"""The template settings that all pages share."""

from jinja2 import Environment, PackageLoader, StrictUndefined


def page_environment() -> Environment:
    """Return a new environment, in which users' text stays text and an unknown name is an error."""
    return Environment(
        loader=PackageLoader("pmcd_ot.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
