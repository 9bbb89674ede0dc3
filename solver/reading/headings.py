"""What the headings of a table mean."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from solver.model.errors import quote
from solver.model.validation import suggest
from solver.reading.draft import file_error

# For each role, groups of names; an earlier group wins over a later one.
ROLES = {
    "job": [
        "job",
        "order workorder wo productionorder prodorder shoporder manufacturingorder mo auftrag "
        "fertigungsauftrag ordre commande trabajo orden pedido",
        "lot batch routing",
        "part item product article artikel workpiece",
    ],
    "machine": [
        "machine maschine maquina macchina mach mc",
        "workcentre workcenter wc workstation resource station equipment arbeitsplatz poste "
        "recurso",
    ],
    "duration": [
        "duration processingtime processtime proctime runtime operationtime optime machinetime "
        "processing dauer bearbeitungszeit duree duracion durata dur",
        "time cycletime zeit temps tiempo tempo minutes mins hours hrs seconds pt",
    ],
    "step": [
        "step sequence seq operationsequence opseq opsequence position schritt etape paso",
        "operation op oper vorgang arbeitsgang operacion task",
        "order",
    ],
    "release": ["release releasetime releasedate readytime arrival arrivaltime earlieststart"],
    "family": ["family setupfamily productfamily setupgroup familie famille familia"],
}
RANKS = {
    role: {name: rank for rank, group in enumerate(groups) for name in group.split()}
    for role, groups in ROLES.items()
}
SUFFIX = re.compile(r"(id|no|nr|num|number|nummer|name|code|index|s)$")
UNIT = re.compile(
    r"[(\[]([^()\[\]]*)[)\]]$|[ _](?:in )?(s|secs?|seconds|mins?|minutes|h|hrs?|hours)$"
)
TIME_UNITS = {
    name: names.split()[0]
    for names in (
        "seconds second secs sec sek sekunden s",
        "minutes minute mins min minuten minutos m",
        "hours hour hrs hr h std stunden heures horas",
        "days day d tage jours",
    )
    for name in names.split()
}

SUMMARY = re.compile(r".*(total|summe)s?|totaltime|sum|gesamt|somme|suma|average|avg|mean")
LIMIT = re.compile(r"capacity|availab(le|lefrom|ility)|rate|cost|efficiency|load")
ID = re.compile(
    r"(.*[\W_])?(id|no|nr|number|code|sku|ticket|ref|name|index|idx|row)\W*|\W*|unnamed.*"
)
ATTRIBUTE = re.compile(
    r"due(date|time)?|deadline|priority|prio|weight|qty|quantity|pcs|pieces|(batch|lot)size|cost|"
    r"price|week|date|leadtime|start|end|material|customer|seq|sequence"
)
A_JOB = re.compile(r"(j|job|order|wo|auftrag|part|lot)\d+")
A_MACHINE = re.compile(r"(m|mc|machine|maschine|maquina|station|stage|wc|workcent(re|er))\d+")


def plain_name(heading: str) -> str:
    """A heading without its case, accents, punctuation and unit."""
    text = UNIT.sub("", _folded(heading)) or _folded(heading)
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text)))


def unit_of(heading: str) -> str | None:
    """The unit of time in a heading such as "Run time (min)"."""
    match = UNIT.search(_folded(heading))
    words = re.findall(r"\w+", match[1] or match[2] or "") if match else []
    return next((TIME_UNITS[word] for word in words if word in TIME_UNITS), None)


def rank_as(role: str, heading: str) -> int | None:
    name = plain_name(heading)
    return RANKS[role].get(name, RANKS[role].get(SUFFIX.sub("", name)))


def is_summary(text: str) -> bool:
    return SUMMARY.fullmatch(plain_name(text)) is not None


def is_unit(heading: str) -> bool:
    return re.fullmatch(r"(time)?(units?|uom)|(zeit)?einheit", plain_name(heading)) is not None


def is_limit(text: str) -> bool:
    return LIMIT.fullmatch(plain_name(text)) is not None


def is_id(heading: str) -> bool:
    return ID.fullmatch(_folded(heading)) is not None


def is_attribute(heading: str) -> bool:
    """A column that may hold numbers, but not durations."""
    return bool(heading and is_id(heading)) or ATTRIBUTE.fullmatch(plain_name(heading)) is not None


def is_numbered(text: str) -> bool:
    """As in M1 or Job 7."""
    name = plain_name(text)
    return bool(A_MACHINE.fullmatch(name) or A_JOB.fullmatch(name))


def parse_mapping(columns: str | None) -> dict[str, str]:
    """`machine:Area,duration:Std` as a heading for each role."""
    return {role: heading for role, heading in _entries(columns) if role != "ignore"}


def parse_ignored(columns: str | None) -> list[str]:
    return [heading for role, heading in _entries(columns) if role == "ignore"]


def candidates(headings: Sequence[str], mapping: dict[str, str]) -> dict[str, list[int]]:
    """For each role that is present, the columns with the best claim to it."""
    found: dict[str, list[int]] = {}
    for role, wanted in mapping.items():
        exact = [at for at, text in enumerate(headings) if text.casefold() == wanted.casefold()]
        name = plain_name(wanted)
        found[role] = exact or [at for at, text in enumerate(headings) if plain_name(text) == name]
    for role in (role for role in ROLES if role not in mapping):
        taken = {at for columns in found.values() for at in columns}
        ranks = {
            at: rank
            for at, text in enumerate(headings)
            if text and at not in taken and (rank := rank_as(role, text)) is not None
        }
        found[role] = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    return {role: columns for role, columns in found.items() if columns}


def _entries(columns: str | None) -> Iterator[tuple[str, str]]:
    for entry in columns.split(",") if columns else ():
        role, *heading = (part.strip() for part in re.split("[:=]", entry, maxsplit=1))
        if not any(heading):
            raise file_error(f"columns= takes pairs such as machine:Area, not {quote(entry)}.")
        if role not in (known := [*ROLES, "ignore"]):
            raise file_error(f"columns= has no role {quote(role)}. {suggest(role, known)}")
        yield role, heading[0]


def _folded(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading[:200]).casefold().strip()
