"""Numbers as people type them."""

import math
import re
import unicodedata

from hxdesign.errors import quoted, refuse

_TIDY = str.maketrans(
    dict.fromkeys("−–‒‐‑﹣－", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007\t", " ")
    | {"⁄": "/", "’": "'"}
    | dict(zip("０１２３４５６７８９．，＋", "0123456789.,+", strict=True))
)
_VULGAR = re.compile("[¼½¾⅛⅜⅝⅞]")
_FRACTION = re.compile(r"(?P<sign>[+-]?)(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+) ?/ ?(?P<under>\d+)(?![\d.,])", re.ASCII)
_DECIMAL = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '_](?=\d{3}(?!\d)))*)(?P<exponent>[eE][+-]?\d+)?", re.ASCII
)
_FEET = re.compile(r"(\d+) ?(?:'|′|ft\.?|feet)[ -]*(\d[\d./ -]*?) ?(?:\"|''|″|”|in\.?|inch(?:es)?)", re.IGNORECASE)
_TIMES_TEN = re.compile(
    r"(?<=\d) ?[x×*·] ?10(?: ?(?:\^|\*\*) ?\(?([+-]?\d+)\)?| ?(-\d+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))", re.IGNORECASE
)
_SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
# In a number such as 1,200 the mark may either group thousands or start the decimals.
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_NOT_FINITE = re.compile(r"[+-]?\.?(nan|inf|infinity|∞)(?![a-z])", re.IGNORECASE)
MAX_LENGTH = 120


def tidy(text: str) -> str:
    """Put plain spaces, digits and signs in place of typographic ones."""
    return text.translate(_TIDY).strip()


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this one number proves, if it proves one."""
    match = _DECIMAL.fullmatch(tidy(text).rstrip("% "))
    if not match or (_EITHER.fullmatch(match["digits"]) and not match["exponent"]):
        return None
    marks = re.findall("[.,]", match["digits"])
    if not marks:
        return None
    if marks.count(marks[-1]) == 1:
        return str(marks[-1])
    return "," if marks[-1] == "." else "."


def split_number(text: str, decimal: str | None = None) -> tuple[float, str]:
    """Split a text into the number that starts it and the rest. `decimal` is the decimal mark, if it is known."""
    if len(text) > MAX_LENGTH:
        raise refuse(f"a value is limited to {MAX_LENGTH} characters", "write one number and one unit")
    text = tidy(_VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text))
    text = _TIMES_TEN.sub(lambda power: "e" + "".join(power.groups("")).translate(_SUPERSCRIPTS), text, count=1)
    if feet := _FEET.fullmatch(text):
        inches, rest = split_number(feet[2])
        if not rest and inches < 12:
            return int(feet[1]) + inches / 12, "ft"
    if (match := _FRACTION.match(text)) and int(match["under"]):
        value = int(match["whole"] or 0) + int(match["over"]) / int(match["under"])
    elif match := _DECIMAL.match(text):
        exponent = match["exponent"] or ""
        value = float(_plain_digits(match["digits"], decimal, bool(exponent), text) + exponent)
    elif _NOT_FINITE.match(text):
        value = math.inf
    else:
        raise refuse(f"{quoted(text)} does not start with a number", "write a number, then its unit if it has one")
    if match is None or not math.isfinite(value):
        raise refuse(f"{quoted(text)} is not a finite number", "NaN and infinity are refused; give a real value")
    return (-value if match["sign"] == "-" else value), text[match.end() :].strip()


def _plain_digits(digits: str, decimal: str | None, has_exponent: bool, text: str) -> str:
    """Rewrite digits with a decimal point and no grouping, so that `float` can read them."""
    if _EITHER.fullmatch(digits) and not has_exponent:
        if decimal is None and "," in digits:
            raise refuse(
                f"{quoted(text)} is ambiguous: the comma may group thousands or mark decimals",
                f"write {digits.replace(',', '')} or {digits.replace(',', '.')}",
            )
        mark = decimal or "."
    else:
        mark = decimal_mark(digits + "e0") or "."
    whole, _, part = digits.partition(mark)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}([ '_.,]\d{2,3})*[ '_.,]\d{3}", whole)
    if not grouped or re.search("[.,]", part):
        raise refuse(f"{quoted(text)} is not a well-formed number", "write it like 1200.5")
    return re.sub(r"\D", "", whole) + "." + re.sub(r"\D", "", part)
