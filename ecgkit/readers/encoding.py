"""From the bytes of a text file to plain characters."""

import codecs
import re

from ecgkit.readers.names import is_known

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = ["cp1252", "cp1251", "cp1250", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]


def guess_encoding(head: bytes) -> str:
    """The encoding of a file that starts so. Digits are the same in all of the code pages."""
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:4000:2].count(0), head[1:4000:2].count(0)
    if abs(even - odd) > len(head[:4000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    foreign = b"\n".join([line for line in head.splitlines() if not line.isascii()][:50])[:4000]
    if "\ufffd" not in foreign.decode(errors="replace")[:-1] and foreign[-1:].isascii():
        return "utf-8"
    # A heading is too short for statistics, so a page in which it spells known words goes first.
    known = {page: _known_words(foreign, page) for page in ["utf-8", *CODE_PAGES]}
    if any(known.values()):
        return max(known, key=lambda page: known[page])
    from charset_normalizer import from_bytes

    fitting = from_bytes(foreign, cp_isolation=["utf_8", *CODE_PAGES])
    tied = [page for fit in fitting if fit.chaos == 0 for page in fit.could_be_from_charset]
    usual = [page for page in ("utf_8", "cp1252") if page in tied]
    return usual[0] if usual else best.encoding if (best := fitting.best()) else "cp1252"


def _known_words(text: bytes, encoding: str) -> int:
    found = re.findall(r"[^\W\d_]{2,40}", text.decode(encoding, errors="replace"))
    return sum(is_known(word) for word in found[:200] if not word.isascii())


def is_binary(text: str) -> bool:
    """Whether the decoded start of a file is no text at all."""
    start = text[:4000]
    return len(re.findall(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]", start)) > len(start) / 25


def plain(text: str) -> str:
    """The text without the invisible and look-alike characters that hide a number."""
    text = text.replace("\0", "").replace("\x1a", "")
    if text.isascii():
        return text
    text = re.sub(r"(?<=\d)[\xa0\u202f\u2019](?=\d{3}(?!\d))|[\ufeff\u200b-\u200f]", "", text)
    return re.sub(r"[\xa0\u202f\u3000]", " ", re.sub(r"[\u2212\u2013]", "-", text))
