"""The records of a DXF file, sorted into layers, blocks and the model space, but not yet interpreted.

ezdxf takes half a minute and much memory to load a large drawing. This pass only notes the kind, the layer and the
number of points of each entity, so that a drawing past a limit is refused at once. ezdxf then loads what is read.
"""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from pmcd_ot import limits
from pmcd_ot.errors import InputError
from pmcd_ot.reading.text import cleaned, decode

# Group codes
_LAYER = 8
_INVISIBLE = 60
_IN_PAPER_SPACE = 67
_POINT = 10
_FIT_POINT = 11
_NOTED = frozenset({_LAYER, _INVISIBLE, _IN_PAPER_SPACE, _POINT, _FIT_POINT})
# Flags
_FROZEN = 1
_EXTERNAL = 4 | 8

_BINARY_START = b"AutoCAD Binary DXF"
_MODEL_SPACE = ("*model_space", "$model_space")
# The code pages whose names do not end in their number.
_NAMED_PAGES = {"MAC-ROMAN": "mac_roman", "MACINTOSH": "mac_roman", "KSC5601": "cp949", "ANSI_1361": "johab"}
_TWO_BYTE_PAGES = {"cp932", "gbk", "gb2312", "cp949", "cp950", "big5", "johab"}


class DrawingError(ValueError):
    """The file cannot be used. The message says why."""


def past_limit(what: str) -> DrawingError:
    """Return the error for a drawing that is too large."""
    return DrawingError(f"{what}; save the section in a drawing of its own")


def too_many_entities() -> DrawingError:
    """Return the error for a drawing with too many entities."""
    return past_limit(f"more than the limit of {limits.DRAWING_ENTITIES} entities, counting blocks in full")


@dataclass(eq=False, slots=True)
class Record:
    """An entity or a table's entry. `text` has its lines, in turns a group code and a value."""

    kind: str
    text: bytearray = field(default_factory=bytearray)
    layer: bytes = b"0"
    points: int = 0
    is_invisible: bool = False
    is_in_paper_space: bool = False

    def tags(self) -> Iterator[tuple[int, bytes]]:
        """Yield each group code with its value."""
        lines = io.BytesIO(self.text)
        for code, value in zip(lines, lines, strict=False):
            yield int(code), value.strip()

    def values(self) -> dict[int, bytes]:
        """Return the last value of each group code."""
        return dict(self.tags())


@dataclass
class Block:
    """The definition of a block. An external one is in another file."""

    base_point: tuple[float, ...] = (0.0, 0.0, 0.0)
    is_external: bool = False
    entities: list[Record] = field(default_factory=list)


@dataclass
class Records:
    """Names of blocks and layers are in lower case here, as CAD programs do not tell the cases apart.

    Attributes:
        unit_code: The header's code for the unit, or 0 if it has none.
        dimension_factors: By style of dimension, the factor from a drawn length to the one that is written.
        clipped: The handles of the dictionaries by which an inserted block is clipped.
    """

    encoding: str = "utf-8"
    unit_code: int = 0
    model_space: list[Record] = field(default_factory=list)
    blocks: dict[str, Block] = field(default_factory=dict)
    frozen_layers: set[str] = field(default_factory=set)
    off_layers: set[str] = field(default_factory=set)
    dashed_layers: set[str] = field(default_factory=set)
    dimension_factors: dict[str, bytes] = field(default_factory=dict)
    clipped: set[bytes] = field(default_factory=set)
    _names: dict[bytes, str] = field(default_factory=dict)

    def name(self, raw: bytes) -> str:
        """Return the name of a layer or a block as text."""
        from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

        if raw not in self._names:
            text = raw.decode(self.encoding, "replace")
            if self.encoding == "cp1252" and re.search(b"[\x80-\x9f]", raw):
                # These are letters in MS-DOS and on a Macintosh, whose programs often leave the header as it was.
                with suppress(InputError):
                    text = decode(raw, "")
            # Some programs write the digits of a character's code in lower case, which an older ezdxf does not decode.
            text = re.sub(r"\\U\+[0-9a-fA-F]{4}", lambda code: code[0].upper(), text)
            self._names[raw] = cleaned(decode_mif_to_unicode(decode_dxf_unicode(text))).strip()
        return self._names[raw]


def is_dashed(linetype: bytes) -> bool:
    """Return whether the name of a line type is that of a broken line."""
    return not re.search(rb"^$|^by(layer|block)$|cont|solid|heldrag|voll", linetype.lower())


def whole(value: bytes) -> int:
    """Return a whole number, which some programs write with decimals."""
    return int(float(value))


def _binary_lines(data: bytes) -> Iterator[bytes]:
    """Yield the lines that a binary file would have as text, in UTF-8."""
    from ezdxf.lldxf.tagger import binary_tags_loader

    for tag in binary_tags_loader(data, errors="replace"):
        value = tag.value.hex() if isinstance(tag.value, bytes) else str(tag.value)
        yield b"%d\n" % tag.code
        yield value.replace("\n", " ").encode() + b"\n"


def _plain_text(data: bytes) -> bytes:
    """Return a text file with line feeds, without a byte-order mark, and in UTF-8 if it was in UTF-16."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    elif b"\0" in data[:2]:
        data = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace").encode()
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    if b"SECTION" not in data[:100_000]:
        raise DrawingError("this is not a DXF file")
    if data.count(b"\r", 0, 10_000) > 3 * data.count(b"\n", 0, 10_000):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.lstrip()


def _records(lines: Iterator[bytes]) -> Iterator[Record]:
    """Yield the records up to the end mark. A POLYLINE has its vertices, and attributes of blocks are dropped."""
    record = Record("")
    text = record.text
    is_own = True
    codes: dict[bytes, int] = {}
    for number, (line, value) in enumerate(zip(lines, lines, strict=False)):
        code = codes.get(line)
        if code is None:
            if not re.fullmatch(rb"\s*-?\d{1,6}\s*", line):
                raise ValueError(f"line {2 * number + 1} should be a group code")
            code = codes[line] = int(line)
        if code == 0:
            kind = value.strip().decode("ascii", "replace")
            is_own = kind not in ("VERTEX", "ATTRIB", "SEQEND")
            if is_own:
                yield record
                if kind == "EOF":
                    return
                record = Record(kind)
                text = record.text
            elif kind != "VERTEX":
                text = bytearray()
        elif code in _NOTED:
            if code in (_POINT, _FIT_POINT):
                record.points += 1
            elif is_own and code == _LAYER:
                record.layer = value.strip()
            elif is_own and code == _INVISIBLE:
                record.is_invisible = bool(whole(value))
            elif is_own:
                record.is_in_paper_space = bool(whole(value))
        text += line
        text += value
    raise ValueError("the mark EOF is missing")


def _code_page(name: str) -> str:
    """Return Python's name for a code page such as ANSI_1251, DOS866 or ISO8859-2. The default is the Western one."""
    name = name.upper()
    try:
        encoding = codecs.lookup(_NAMED_PAGES.get(name) or re.sub("^(ANSI|DOS)_?", "cp", name)).name
        return encoding if b"Layer 0".decode(encoding) == "Layer 0" else "cp1252"
    except (LookupError, ValueError):
        return "cp1252"


def _encoding(data: bytes, header: dict[bytes, bytes]) -> str:
    """Return the encoding of a text file.

    It should be UTF-8 from AutoCAD 2007 on, and the header's code page before. But programs and editors write UTF-8
    under any header, and text in a code page is hardly ever valid as UTF-8.
    """
    page = _code_page(header.get(b"$DWGCODEPAGE", b"").decode("ascii", "replace"))
    is_new = header.get(b"$ACADVER", b"") >= b"AC1021"
    if data.isascii():
        return "utf-8"
    try:
        data.decode()
    except UnicodeError:
        # One damaged note does not make a new file an old one.
        has_utf8 = re.search(b"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}", data)
        return "utf-8" if is_new and has_utf8 and page == "cp1252" else page
    # A few Chinese letters of two bytes can be valid by chance. In UTF-8 they would have three.
    if page in _TWO_BYTE_PAGES and not is_new and not re.search(b"[\xe0-\xef]", data):
        return page
    return "utf-8"


def _header(record: Record) -> dict[bytes, bytes]:
    """Return the first value of each variable of the header."""
    header: dict[bytes, bytes] = {}
    name = b""
    for code, value in record.tags():
        if code == 9:
            name = value
        elif code != 999:
            header.setdefault(name, value)
    return header


class _Sorter:
    """Puts each record where it belongs."""

    def __init__(self, text: bytes | None) -> None:
        self.text = text
        self.found = Records()
        self.section = b""
        self.block = Block()
        self.paper_spaces: set[bytes] = set()
        self.has_header = False

    def add(self, record: Record) -> None:
        if record.kind == "SECTION":
            self.begin_section(record)
        elif record.kind == "ENDSEC":
            self.section = b""
        elif self.section == b"ENTITIES":
            self.add_entity(record)
        elif self.section == b"BLOCKS":
            self.add_to_block(record)
        elif self.section == b"TABLES":
            self.add_entry(record)
        elif record.kind == "DICTIONARY" and b"ACAD_FILTER" in record.text:
            self.found.clipped.add(record.values().get(5, b""))

    def begin_section(self, record: Record) -> None:
        if self.section:
            raise ValueError("the mark ENDSEC is missing")
        self.section = next((value for code, value in record.tags() if code == 2), b"")
        if not self.has_header:
            self.has_header = True
            header = _header(record)
            self.found.unit_code = whole(header.get(b"$INSUNITS", b"0"))
            if self.text is not None:
                self.found.encoding = _encoding(self.text, header)

    def add_entity(self, record: Record) -> None:
        # Some programs mark paper space only by the entity's owner.
        may_be_owned = any(handle in record.text for handle in self.paper_spaces)
        if record.is_in_paper_space or (may_be_owned and record.values().get(330) in self.paper_spaces):
            return
        self.found.model_space.append(record)
        if len(self.found.model_space) > limits.DRAWING_ENTITIES:
            raise too_many_entities()

    def add_to_block(self, record: Record) -> None:
        if record.kind == "BLOCK":
            values = record.values()
            name = self.found.name(values.get(2, b"")).casefold()
            base_point = tuple(float(values.get(code, 0)) for code in (10, 20, 30))
            self.block = Block(base_point, is_external=bool(whole(values.get(70, b"0")) & _EXTERNAL))
            if name in _MODEL_SPACE:
                self.block.entities = self.found.model_space
            else:
                self.found.blocks[name] = self.block
        elif record.kind != "ENDBLK" and len(self.block.entities) <= limits.DRAWING_ENTITIES:
            # A block with more is refused if it is placed, so the rest need not be kept.
            self.block.entities.append(record)

    def add_entry(self, record: Record) -> None:
        values = record.values()
        name = self.found.name(values.get(2, b"")).casefold()
        if record.kind == "BLOCK_RECORD" and name == "*paper_space" and 5 in values:
            self.paper_spaces.add(values[5])
        if record.kind == "DIMSTYLE":
            self.found.dimension_factors[name] = values.get(144, b"1")
        if record.kind == "LAYER":
            if whole(values.get(70, b"0")) & _FROZEN:
                self.found.frozen_layers.add(name)
            # A layer that is off has a negative colour.
            if whole(values.get(62, b"7")) < 0:
                self.found.off_layers.add(name)
            if is_dashed(values.get(6, b"")):
                self.found.dashed_layers.add(name)


def read_records(data: bytes) -> Records:
    """Sort the records of a text or binary DXF file.

    Raises:
        DrawingError: It is no DXF file, or it has too many entities. Damage raises other errors.
    """
    if data.startswith(b"AC10"):
        raise DrawingError("this is a DWG file; save it as DXF")
    text = None if data.startswith(_BINARY_START) else _plain_text(data)
    sorter = _Sorter(text)
    for record in _records(_binary_lines(data) if text is None else io.BytesIO(text)):
        sorter.add(record)
    return sorter.found
