"""From a text file's bytes to UTF-8."""

import codecs
import unicodedata
import warnings

from riskroute.errors import RiskrouteError, RiskrouteWarning

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def as_utf8(data: bytes, source: str) -> bytes:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252 with a warning."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    start = data[:400]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        if encoding:
            data = data.decode(encoding).encode()
        if not data.isascii():  # macOS writes an accent as a character of its own.
            data = unicodedata.normalize("NFC", data.decode()).encode()
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise _not_text(source) from None
        text = data.decode(errors="replace")
        if len(data) - len(text) > text.count("\ufffd"):
            line = data.count(b"\n", 0, error.start) + 1
            raise RiskrouteError(
                f"{source}, line {line}: a character is not UTF-8, though others in the file are. "
                "Type it again."
            ) from None
        data = data.decode("cp1252", errors="replace").encode()
        warnings.warn(
            f"{source} is not UTF-8, so it was read as Windows-1252. "
            "If its names look wrong, save it as UTF-8.",
            RiskrouteWarning,
            stacklevel=2,
        )
    data = data.rstrip(b"\0\x1a")
    if b"\0" in data:
        raise _not_text(source)
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if b"\r" not in data:
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _not_text(source: str) -> RiskrouteError:
    return RiskrouteError(f"{source} is damaged, or is not a text table. Save it as CSV in UTF-8.")
