"""Whether a file is XML, and of which ECG format. Nothing is parsed here."""

import re
from pathlib import Path

from ecgkit.errors import EcgkitError
from ecgkit.readers.clinical import XML_ROOTS
from ecgkit.readers.encoding import guess_encoding
from ecgkit.readers.names import file_name

HEAD_BYTES = 2**16


def xml_format(path: Path) -> str:
    """The name of the file's format, or "" if it is no XML. Any other XML is refused."""
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
        file.seek(max(path.stat().st_size - 256, 0))
        tail = file.read().replace(b"\0", b"").rstrip()
    if b"<" not in head[:256]:
        return ""
    text = head.decode(guess_encoding(head), errors="replace").lstrip()
    if not re.match(r"<[?!\w]", text):
        return ""
    root = re.search(r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)", re.sub(r"(?s)<!--.*?(-->|\Z)", "", text))
    if root and root[1] in XML_ROOTS:
        return XML_ROOTS[root[1]]
    # A table may have a title in angle brackets, but it does not end with a tag.
    is_declared = re.match(r"(?i)<(\?xml|!DOCTYPE|html|svg)", text)
    if is_declared or path.suffix.lower() == ".xml" or re.search(rb"(</[^<>]+|/)>\Z", tail):
        raise EcgkitError(
            f"{file_name(path)} is XML or a web page, but not in the HL7 aECG, Philips or GE MUSE "
            "format. Export the ECG as one of these, or as CSV or EDF."
        )
    return ""
