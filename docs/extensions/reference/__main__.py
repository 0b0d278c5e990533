"""Stores the generated parts in the pages of the reference."""

from extensions.reference import PAGES, filled

for page in PAGES:
    page.write_text(filled(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
