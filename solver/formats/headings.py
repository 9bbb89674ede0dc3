"""What the headings of a table mean."""

import re
import unicodedata
from collections.abc import Sequence

from solver.errors import quote
from solver.formats.draft import file_error
from solver.validation import suggest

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

SUMMARY = re.compile(r"(grand|sub)?(total|sum|summe|gesamt|somme|suma|average|avg|mean)(s|time)?")
ROW_NUMBER = re.compile(r"|id|no|nr|name|index|idx|row|unnamed0")
NOT_A_TIME = re.compile(r"due(date|time)?|deadline|priority|prio|weight|qty|quantity|cost|price")
A_JOB = re.compile(r"(j|job|order|wo|auftrag|part|lot)\d+")
A_MACHINE = re.compile(r"(m|mc|machine|maschine|maquina|station|stage|wc|workcent(re|er))\d+")


def plain_name(heading: str) -> str:
    """A heading without its case, accents, punctuation and unit."""
    text = UNIT.sub("", heading[:200].casefold().strip()) or heading[:200].casefold()
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text)))


def unit_of(heading: str) -> str | None:
    """The first letter of the unit of time in a heading such as "Run time (min)"."""
    match = UNIT.search(heading[:200].casefold())
    unit = (match[1] or match[2] or "").strip()[:1] if match else ""
    return unit if unit in ("s", "m", "h", "d") else None


def rank_as(role: str, heading: str) -> int | None:
    name = plain_name(heading)
    return RANKS[role].get(name, RANKS[role].get(SUFFIX.sub("", name)))


def is_summary(text: str) -> bool:
    return SUMMARY.fullmatch(plain_name(text)) is not None


def parse_mapping(columns: str | None) -> dict[str, str]:
    """`machine:Area,duration:Std` as a heading for each role."""
    mapping = {}
    for entry in columns.split(",") if columns else ():
        role, *heading = (part.strip() for part in re.split("[:=]", entry, maxsplit=1))
        if not any(heading):
            raise file_error(f"columns= takes pairs such as machine:Area, not {quote(entry)}.")
        if role not in ROLES:
            raise file_error(f"columns= has no role {quote(role)}. {suggest(role, list(ROLES))}")
        mapping[role] = heading[0]
    return mapping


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
