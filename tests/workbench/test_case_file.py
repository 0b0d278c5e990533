"""Saving from the workbench: the file keeps its form, and nobody's change is lost."""

import os
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, written

import pmcd_ot
from pmcd_ot.reading.text import decode
from pmcd_ot.workbench.case_file import CaseFile

TEXT = "# Älvdalen, 20\xa0m³/s\nformat: 1\nname: old\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
def test_saving_changes_only_what_was_edited(encoding, ending):
    path = written(TEXT.replace("\n", ending).encode(encoding))
    path.chmod(0o640)
    file = CaseFile(path)
    assert file.text == TEXT
    file.save(TEXT.replace("old", "new"))
    assert path.read_bytes() == TEXT.replace("old", "new").replace("\n", ending).encode(encoding)
    assert path.stat().st_mode & 0o777 == 0o640


@given(st.text("aåäöéøβ°²×½ÿÞ€😀 ", max_size=12))
def test_whatever_is_typed_into_a_file_of_a_code_page_is_read_back(typed):
    file = CaseFile(written(TEXT.encode("cp1252")))
    file.save(f"{TEXT}# {typed}\n")
    assert decode(file.path.read_bytes(), "") == TEXT.replace("\xa0", " ") + f"# {typed}\n"


def test_a_change_made_while_the_new_text_is_being_written_is_kept():
    file = CaseFile(path := written(TEXT))
    with (
        mock.patch.object(os, "fsync", lambda descriptor: path.write_text("theirs")),
        pytest.raises(pmcd_ot.InputError, match="changed on disk"),
    ):
        file.save("mine")
    assert (path.read_text(), os.listdir()) == ("theirs", ["case.yaml"])  # noqa: PTH208


def test_a_file_that_became_a_link_out_of_the_folder_is_neither_read_nor_written():
    Path("case").mkdir()
    file, other = CaseFile(written(TEXT, "case/dam.yaml")), written(TEXT, "other.yaml")
    file.path.unlink()
    file.path.symlink_to(other.resolve())
    for action in (file.on_disk, lambda: file.save("mine")):
        with pytest.raises(pmcd_ot.InputError, match="out of the case's folder"):
            action()
    assert other.read_text(encoding="utf-8") == TEXT


def test_an_example_is_saved_with_its_tables_and_not_over_a_file_made_since():
    example = CASES / "owner-dam" / "dam.yaml"
    file = CaseFile(Path("mine/dam.yaml"), example)
    assert not Path("mine").exists()
    file.save(file.text)
    assert {p.name: p.read_bytes() for p in Path("mine").iterdir()} == {
        p.name: p.read_bytes() for p in example.parent.iterdir()
    }
    late = CaseFile(Path("case.yaml"), CASES / "margin.yaml")
    with pytest.raises(pmcd_ot.InputError, match="changed on disk"):
        late.save(written("theirs").name)
