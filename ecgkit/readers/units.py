"""Units of voltage and of time, as people spell them."""

import re
import unicodedata

MILLIVOLTS = {"V": 1e3, "mV": 1.0, "µV": 1e-3, "nV": 1e-6}
SECONDS = {"min": 60.0, "s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}

_SPELLINGS = {
    "V": r"v|volt(s|ios?)?|в",
    "mV": r"mv|mill?ivolt(s|ios?)?|мв|毫伏",
    # A micro sign in the wrong code page turns into one of several other letters.
    "µV": r"(a?μ|u|mc|[æ�]|i1⁄4)v|mi[ck]rovolt(s|ios?)?|мкв|微伏",
    "nV": r"nv|nanovolts?",
    "counts": r"counts?|adu|adc|lsb|raw|bits?|no[ _]units",
    "min": r"mins?|minut(es?|en|os)",
    "s": r"s|se[ckg]s?|second[eio]?s?|sekunden?|segundos?|с|сек|秒",
    "ms": r"ms|msecs?|millis|millise[ck][ou]nd(s|es|en)?|мс|毫秒",
    "µs": r"[μu]s|[μu]secs?|micros|microseconds?",
    "ns": r"ns|nsecs?|nanos|nanoseconds?",
}


def fold(text: str) -> str:
    """Lower case without accents, for comparing words."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


def unit_named(text: str) -> str:
    """The usual symbol of a unit that is the whole text, or ""."""
    word = fold(text).strip("()[]{}<>'\". ")
    return next((unit for unit, rule in _SPELLINGS.items() if re.fullmatch(rule, word)), "")


def unit_within(label: str) -> str:
    """The unit in a label such as "ECG (mV)", "time_ms" or "timeMs", or ""."""
    label = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", label)
    label = re.sub(
        r"(?<![^\W_])([MmUuμ])[ _]([Vv])(?![^\W_])", r"\1\2", unicodedata.normalize("NFKC", label)
    )
    words = re.findall(r"[^\s_()\[\]{}/,:;=-]+", label)
    # A bare "V" names a chest lead, and hh:mm:ss holds no unit.
    if len(words) == 1 and words[0] == label.strip() and len(words[0]) == 1:
        return ""
    if re.fullmatch(r"(lead|ecg|ekg) v", fold(label)):
        return ""
    return next((unit for word in reversed(words) if (unit := unit_named(word))), "")
