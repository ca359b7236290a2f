"""Open a user's file: refuse what is too large, and decode text however it was saved."""

import codecs
import re
import unicodedata
from pathlib import Path

import numpy as np

MAX_TEXT_BYTES = 250_000_000
MAX_VALUES = 100_000_000  # times × sites, gaps included: 800 MB
MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
WHOLE = re.compile(r"[1-9１-９]\d{0,14}(\.0+)?|0\.0+|\d(\.\d+)?E\+0\d")  # 7, 7.0 or 7E+00


def require_bytes(path: Path, size: int, most: int) -> None:
    """Refuse a file whose content takes more than ``most`` bytes."""
    if size > most:
        raise ValueError(
            f"{path.name} holds {size / 1e6:,.0f} MB, and the limit for its format is "
            f"{most / 1e6:,.0f} MB; keep a part of it, or save it in a more compact format."
        )


def require_values(path: Path, count: int) -> None:
    """Refuse readings that would fill more than ``MAX_VALUES`` cells, before they are loaded."""
    if count > MAX_VALUES:
        raise ValueError(
            f"{path.name} has {count:,} values (times × sites), and the limit is {MAX_VALUES:,}; "
            "keep fewer times or sites, or pool a table's times with --interval."
        )


def read_text(
    path: Path, encoding: str | None, notes: list[str], most: int = MAX_TEXT_BYTES
) -> str:
    """The text of a file, with plain line ends. A guessed encoding is added to ``notes``."""
    require_bytes(path, path.stat().st_size, most)
    raw = path.read_bytes()
    encoding = encoding or next((name for m, name in MARKS.items() if raw.startswith(m)), None)
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"There is no encoding {encoding!r}; try cp1252 or utf-16.") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"{path.name} is not in {encoding}; give its --encoding.") from None
        # Only the bytes that are not UTF-8, as a file may have been edited in both.
        text = raw.decode(errors="surrogateescape").translate(WESTERN)
        notes.append(
            f"{path.name} is not UTF-8, so it was read as Western European (cp1252). "
            "If names look wrong, give its --encoding."
        )
    if "\0" in text:
        raise ValueError(
            f"{path.name} is not text, or is UTF-16 without a byte-order mark; "
            "save it as UTF-8, or give its --encoding."
        )
    lines = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    # Text copied from a web page may come with its code fence. Blanking keeps the line numbers.
    return "\n".join("" if line.startswith("```") else line for line in lines)


def tidy(name: str) -> str:
    """``name`` with single spaces, no control characters, and no spreadsheet's number format.

    >>> tidy(" Lab\\u00a0 2\\u200b"), tidy("7.0")
    ('Lab 2', '7')
    """
    spaced = " ".join(unicodedata.normalize("NFC", name).split())
    if WHOLE.fullmatch(spaced) and float(spaced).is_integer():
        return str(int(float(spaced)))
    return "".join(filter(str.isprintable, spaced))


def name_key(name: str) -> str:
    """What two spellings of one name have in common: case, spacing and leading zeros aside.

    >>> name_key("HALL ") == name_key("Hall"), name_key("007")
    (True, '7')
    """
    key = tidy(unicodedata.normalize("NFKC", name)).casefold().removesuffix(".")
    return (key.lstrip("0") or "0") if key.isdecimal() else key


def some(names: list[str], most: int = 6) -> str:
    """A short list for a message.

    >>> some(["a", "b", "c"], most=2)
    'a, b and 1 more'
    """
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(tidy, names[:most])) + rest


def counted(count: int | np.integer, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "gap"), counted(1200, "gap")
    ('1 gap', '1,200 gaps')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
