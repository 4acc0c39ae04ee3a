"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re
import unicodedata

from celllang.model.errors import InputError

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Accents, Greek, Cyrillic and punctuation in UTF-8. As cp1252 these spell nothing.
_SURELY_UTF8 = re.compile(rb"[\xc2\xc3\xce\xd0\xd1][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
# Western text has no word made only of accented letters, but other scripts read as cp1252 do.
_OTHER_SCRIPT = re.compile(rb"([\xa1-\xff])(?!\1{3})[\xa1-\xff]{3}|(?:\x83[\x40-\x96]){3}")

_NOT_TEXT = "this is not a text file: it holds NUL bytes"
_UNKNOWN_ENCODING = "the encoding is neither Unicode nor cp1252"

_PLAIN = (
    dict.fromkeys("“”„‟″«»", '"')
    | dict.fromkeys("‘’‚‛′´", "'")
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000\u200b\ufeff", " ")
)


def decode(data: bytes, file: str | None, error: type[InputError] = InputError) -> str:
    """UTF-8, UTF-16, UTF-32 or cp1252 as tidy text."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as fault:
        text = _as_cp1252(data, fault, file, error)
    # Controllers and DOS programs pad a file's end.
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise error.saying(_NOT_TEXT, file, line)
    return tidy(text)


def tidy(text: str) -> str:
    """No byte-order mark, `\\n` line ends, and accents joined to their letters."""
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\x85\u2028\u2029]", "\n", text))


def plain(text: str) -> str:
    """A word processor's quotes, dashes and spaces as ASCII. Every column stays where it was."""
    # Far quicker on a long text than `translate`, which looks up every character.
    for mark, simple in () if text.isascii() else _PLAIN.items():
        text = text.replace(mark, simple)
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    most = min(len(data), 400) / 4
    if max(even, odd) > most > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _as_cp1252(
    data: bytes, fault: UnicodeDecodeError, file: str | None, error: type[InputError]
) -> str:
    def refusal(cause: str, at: int) -> InputError:
        return error.saying(f"{cause}; save the file as UTF-8", file, data.count(b"\n", 0, at) + 1)

    if fault.encoding != "utf-8":
        raise refusal(f"the file starts as {fault.encoding.upper()} but is damaged", fault.start)
    if b"\0" in data.rstrip(b"\0"):
        raise error.saying(_NOT_TEXT, file)
    if other := _OTHER_SCRIPT.search(data[fault.start :]):
        raise refusal(_UNKNOWN_ENCODING, fault.start + other.start())
    if data.startswith(codecs.BOM_UTF8) or _SURELY_UTF8.search(data):
        raise refusal("the file mixes UTF-8 with another encoding", fault.start)
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError as second:
        raise refusal(_UNKNOWN_ENCODING, second.start) from None
