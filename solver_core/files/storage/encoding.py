"""Bytes to text: by the byte-order mark, as UTF-8, or in the likeliest legacy code page."""

import codecs
import re
import unicodedata

from solver_core.base.errors import InputError
from solver_core.base.text import quoted
from solver_core.files.questions import Question, Topic

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook: save it as XLSX or CSV",
    b"%PDF-": "a PDF document: copy its table into a spreadsheet",
    b"\x1f\x8b": "a compressed file: unpack it first",
}
_LATIN_PAGES = ("cp1252", "cp1250", "iso8859-2", "cp1254", "mac-roman", "cp850", "cp1257")
_OTHER_PAGES = (
    "cp1251", "koi8-r", "cp866", "cp1253", "cp1255", "cp1256",
    "cp932", "euc-jp", "gb18030", "big5", "cp949",
)  # fmt: skip
_ALPHABETS = (
    "äöüßé", "àâæçéèêëîïôœùûü", "áéíóúñüºª", "áâãàçéêíóôõúºª", "àèéìòù", "åäöé", "æøåé",
    "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "áéíóöőúüű", "çğıi̇öşü", "ăâîşţ",
    "čćđšž", "ąčęėįšųūž", "āčēģīķļņšūž", "áðéíóúýþæö",
)  # fmt: skip
# What a wrong page leaves in text too short for statistics: Hebrew points, box drawing, half-width
# kana, a capital inside a word, Chinese characters amid Korean.
_GARBLED = re.compile(
    "[\ufffd\u05b0-\u05c7\u2500-\u259f\uff61-\uff9f]|[а-яα-ω][А-ЯΑ-Ω]"
    "|[가-힣][一-鿿\uf900-\ufad9]|[一-鿿\uf900-\ufad9][가-힣]"
)
_SYMBOLS = "\xa0€£°µ–—’“”„«»×§·…®©™²"
_SAMPLE = 2**16  # bytes, from the first line that is not ASCII
_SAMPLE_AROUND = 2**18  # bytes on each side of a fault
# In UTF-16, digits and Latin letters have a zero byte, always on the same side.
_LEAST_ZERO_SHARE = 1 / 16
_LEAST_ZERO_SKEW = 8


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text, and the name of the code page if that had to be guessed."""
    for start, what in _FOREIGN_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"This is {what}")
    guess = None
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        start_of_fault = getattr(error, "start", 0)
        if encoding or _is_mostly_utf8(data, start_of_fault):
            line = data.count(b"\n", 0, start_of_fault) + 1
            cause = f"Line {line} is not valid {encoding or 'UTF-8'} text"
            raise Question(Topic.ENCODING, cause) from None
        guess = _likeliest_page(data)
        text = data.decode(guess, "replace")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"This is not a text file or a workbook: line {line} holds a zero byte")
    return text.lstrip("\ufeff").removesuffix("\x1a"), guess


def _is_mostly_utf8(data: bytes, fault: int) -> bool:
    """Tell damaged UTF-8 from text in a code page."""
    text = data[max(0, fault - _SAMPLE_AROUND) : fault + _SAMPLE_AROUND].decode(errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults >= 2 * faults


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(_LEAST_ZERO_SHARE * len(head), _LEAST_ZERO_SKEW * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likeliest_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = data[start : start + _SAMPLE].splitlines()
    if len(data) - start >= _SAMPLE:
        lines = lines[:-1] or lines  # The last may end inside a character.
    sample = b"\n".join(line for line in lines if not line.isascii())
    # Latin scripts sprinkle accents among plain letters; other scripts fill whole words.
    high = len(re.findall(rb"[\x80-\xff]", sample))
    if 2 * sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) > high:
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
        pages = [
            page for page in _OTHER_PAGES if not _GARBLED.search(words.decode(page, "replace"))
        ]
        if pages and (best := from_bytes(words, cp_isolation=pages, threshold=0.5).best()):
            return best.encoding
    # Statistical detectors need more text than a short list has, so go by the alphabets.
    return min(_LATIN_PAGES, key=lambda page: _oddness(sample.decode(page, "replace")))


def _oddness(text: str) -> int:
    """How many characters do not belong to the one language that fits best."""
    special = [c.lower() for c in text if not c.isascii() and c not in _SYMBOLS]
    strays = min(sum(c not in alphabet for c in special) for alphabet in _ALPHABETS)
    broken = sum(unicodedata.category(c[0]) in ("Cc", "So") for c in special)
    inside_words = re.findall(r"(?<=[A-Za-z])([^\x00-\x7f’\xa0–—])(?=[a-z])", text)
    return strays + broken + sum(not c.islower() for c in inside_words)
