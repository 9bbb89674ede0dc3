"""What a number counts, as a heading or a cell of units says: "(h)", "min/pc", "pcs/h"."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from solver.model.clock import Unit

NAMES: dict[Unit, str] = {
    "second": "seconds second secs sec sek sekunden secondes segundos secondi s",
    "minute": "minutes minute mins min minuten minutos minuti mn m",
    "hour": "hours hour hrs hr stunden stunde heures heure horas hora ore std h",
    "day": "days day tage tag jours jour dias giorni d",
}
UNITS: dict[str, Unit] = {name: unit for unit, names in NAMES.items() for name in names.split()}
# Elsewhere than in brackets, these mostly mean something else.
SHY = {"s", "m", "h", "d", "std", "tag", "day", "second", "ore", "mn"}

PIECE = (
    r"(?:pcs?|pces?|pieces?|parts?|units?|items?|ea|each|qty|stk|stck|st|stuck|stueck|teile?|"
    r"unites?|piezas?|pzas?|unidad(?:es)?|uds?|pezz[oi]|pz)\b"
)
PER = r"(?:/|\b(?:per|pro|je|par|por)\b)\s*"
PER_PIECES = re.compile(rf"{PER}(?:(?P<count>10{{0,4}})\s*(?:{PIECE}|\b)|{PIECE})|\beach\b")
PER_LOT = re.compile(rf"{PER}(?:lot|batch|order|job|los|auftrag|lote)\b")
RATE = re.compile(rf"\b{PIECE}\s*{PER}(\w+)")
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
SYMBOL = re.compile(r"\([DMS]\)")  # as in a textbook's "Due date (D)"
LAST_WORD = re.compile(r" (?:in )?(s|h)$")


class Measure(NamedTuple):
    unit: Unit | None = None
    pieces: int | None = None  # a time for so many; 0 for the whole lot
    is_rate: bool = False  # pieces in one unit of time
    is_clock: bool = False  # 1.30 is an hour and a half


BARE = Measure()
# The codes of Epicor's standards, and two common abbreviations.
CODES = {
    "hp": Measure("hour", 1),
    "mp": Measure("minute", 1),
    "ph": Measure("hour", 1, is_rate=True),
    "pm": Measure("minute", 1, is_rate=True),
    "pph": Measure("hour", 1, is_rate=True),
    "uph": Measure("hour", 1, is_rate=True),
    "hr": Measure("hour"),
}


@lru_cache(1024)
def measure_of(heading: str) -> Measure:
    text = spaced(heading if heading.isupper() else SYMBOL.sub("", heading))
    if re.search(r"\bhh?[.,]mm\b", text):
        return Measure("minute", is_clock=True)
    if (rate := RATE.search(text)) and rate[1] in UNITS:
        return Measure(UNITS[rate[1]], 1, is_rate=True)
    if text in ("pph", "uph"):
        return CODES[text]
    pieces = 0 if PER_LOT.search(text) else None
    if per := PER_PIECES.search(text):
        pieces = int(per["count"] or 1)
    bracketed = re.findall(r"[a-z]+", " ".join(BRACKETED.findall(text) + LAST_WORD.findall(text)))
    if bracketed[:2] in (["mm", "ss"], ["m", "ss"]):
        return Measure("minute", pieces)
    words = [word for word in re.findall(r"[a-z]+", text) if word not in SHY]
    words += re.findall(rf"\b([sh])\s*{PER}", text)
    return Measure(next((UNITS[w] for w in bracketed + words[::-1] if w in UNITS), None), pieces)


def measure_in_cell(text: str) -> Measure:
    return CODES.get(text.casefold()) or measure_of(f"({text})")


def without_pieces(heading: str) -> str:
    """As "run time" for "Run time per piece"."""
    return PER_LOT.sub("", PER_PIECES.sub("", spaced(heading))).strip()


def spaced(heading: str) -> str:
    """In small letters with no accents, and with the words of EstSetHours or run_time apart."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading[:200])
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(char for char in letters if not unicodedata.combining(char)).strip()
