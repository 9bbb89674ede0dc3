"""Gives each column of a sheet its role, by the hints, then by its heading and its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from solver.reading.cells.grid import Line
from solver.reading.cells.units import BARE, Measure, measure_of, spaced
from solver.reading.draft import listed
from solver.reading.headings import is_time_for_pieces, plain_name, rank_as
from solver.reading.tables.account import REPEATABLE, ROLES_OF, Column, Kind
from solver.reading.tables.contents import FITS, is_date, is_hour, is_span, mostly, sample
from solver.reading.tables.edits import ANYWHERE, Edit

MAX_COLUMNS = 500
MUST_BE_CLEAR = "job", "machine", "duration", "step", "release", "family"
SPANS = "piece_time", "duration", "total", "setup", "wait", "queue", "alternative_time", "time_on"
INSTANTS = "release", "due", "started", "ended", "start", "end", "available_from", "from", "to"
WHOLE_ORDERS = "manufacturingorder", "productionorder", "mo"


class Casting:
    """`claims` has the columns with the best claim to each role, which may be too many."""

    def __init__(
        self, kind: Kind, header: Line, body: Sequence[Line], edits: Sequence[Edit]
    ) -> None:
        self.kind, self.header, self.body = kind, header, body
        self.headings = header.texts[:MAX_COLUMNS]
        self.sample = cache(lambda at: sample(body, at))
        self.claims: dict[str, list[int]] = {}
        self._hinted: set[int] = set()
        for edit in edits:
            if edit.role in (*ROLES_OF[kind], *ANYWHERE):
                self._follow(edit)
        for role in ROLES_OF[kind]:
            if role in REPEATABLE or role not in self.claims:
                self._claim(role, self._best(role))
        if kind == "operations":
            self._settle_jobs()
            self._settle_machines()
            self._settle_times()

    def free(self) -> list[int]:
        taken = {at for columns in self.claims.values() for at in columns}
        return [at for at, heading in enumerate(self.headings) if heading and at not in taken]

    def columns(self) -> list[Column]:
        """Of several with a claim to a role that takes one, the first has it."""
        self._refuse_rivals()
        role_of = {
            at: role
            for role, columns in self.claims.items()
            for at in (columns if role in (*REPEATABLE, *ANYWHERE) else columns[:1])
        }
        columns = {
            at: Column(at, heading, role_of.get(at), self._measure(at, role_of), at in self._hinted)
            for at, heading in enumerate(self.headings)
            if heading or at in role_of
        }
        for at, change in (*self._unit_columns(role_of), *self._hour_columns(role_of)):
            columns[at] = replace(columns[at], **change)
        return list(columns.values())

    def _follow(self, edit: Edit) -> None:
        found = edit.columns(self.header.sheet, self.headings)
        role = edit.role
        if role == "duration" and found and measure_of(self.headings[found[0]]).pieces:
            role = "piece_time"
        self._claim(role, [at for at in found if at not in self._hinted])
        self._hinted.update(found)

    def _claim(self, role: str, columns: list[int]) -> None:
        if columns:
            self.claims.setdefault(role, []).extend(columns)

    def _best(self, role: str) -> list[int]:
        ranks = {at: rank for at in self.free() if (rank := self._rank(role, at)) is not None}
        if role in FITS:
            ranks = {at: rank for at, rank in ranks.items() if mostly(FITS[role], self.sample(at))}
        elif role not in MUST_BE_CLEAR and self.kind in ("operations", "orders", "matrix"):
            ranks = {at: rank for at, rank in ranks.items() if self.sample(at)}
        best = min(ranks.values(), default=0)
        return [at for at, rank in ranks.items() if rank == best or role in REPEATABLE]

    def _rank(self, role: str, at: int) -> int | None:
        heading = self.headings[at]
        if role == "piece_time" and is_time_for_pieces(heading):
            return 0
        if role == "rate" and measure_of(heading).is_rate:
            return 0
        if role == "weight" and re.search(r"\b(k?g|lbs?|t)\b", spaced(heading)):
            return None
        if role == "route" and self._has_another("machine", at):
            return None
        if (
            role == "count"
            and plain_name(heading) == "machines"
            and self._has_another("machine", at)
        ):
            return 1
        return rank_as(role, heading, self.kind)

    def _has_another(self, role: str, at: int) -> bool:
        others = (self.headings[other] for other in self.free() if other != at)
        return role in self.claims or any(rank_as(role, each) is not None for each in others)

    def _settle_jobs(self) -> None:
        """In some ERPs a work order is one step of a manufacturing order."""
        rivals = self.claims.get("job", [])
        if len(rivals) == 1 and self._hides_orders(rivals[0]):
            self.claims["part"] = self.claims.pop("job")
        wholes = [at for at in rivals if plain_name(self.headings[at]) in WHOLE_ORDERS]
        if len(rivals) == 2 and len(wholes) == 1:
            pairs = [tuple(line.text(at) for at in rivals) for line in self.body]
            machines = self.claims.get("machine", [])
            if machines and len(set(pairs)) >= 0.9 * len(pairs):
                self.claims["job"] = wholes

    def _hides_orders(self, job: int) -> bool:
        """Whether these are parts, whose rows come again for the orders in an unknown column."""
        if job in self._hinted or rank_as("part", self.headings[job]) != 0:
            return False
        steps = self.claims.get("step", [])
        within = [*steps, *self.claims.get("machine", ())]

        def distinct(*columns: int) -> int:
            return len({tuple(line.text(at) for at in columns) for line in self.body})

        return distinct(job, *within) < len(self.body) and any(
            distinct(at, *within) == len(self.body) and distinct(at, job) == distinct(at)
            for at in self.free()
            if steps or distinct(at) < len(self.body)
        )

    def _settle_machines(self) -> None:
        """Beside a work centre, SAP's "Machine" is a time. An empty column names no machine."""
        machine, group = self.claims.get("machine"), self.claims.get("group")
        if machine and group and machine[0] not in self._hinted:
            if "base_quantity" in self.claims and mostly(is_span, self.sample(machine[0])):
                self.claims["machine"] = self.claims.pop("group")
                self.claims.setdefault("piece_time", machine)
        elif not machine and "alternatives" in self.claims:
            self.claims.pop("group", None)
        elif machine and len(machine) > 1 and (filled := [at for at in machine if self.sample(at)]):
            self.claims["machine"] = filled

    def _settle_times(self) -> None:
        """A duration beside a run time and a setup may be their total; the sums will show."""
        rivals = self.claims.get("duration", [])
        runs = [at for at in rivals if re.match("run|machine", plain_name(self.headings[at]))]
        if len(rivals) == 2 and len(runs) == 1 and "setup" in self.claims:
            self.claims["duration"] = runs
            self.claims.setdefault("total", [at for at in rivals if at not in runs])
        for role in ("release", "due"):
            if len(rivals := self.claims.get(role, [])) == 2 and self._are_date_and_hour(rivals[0]):
                del rivals[1]

    def _refuse_rivals(self) -> None:
        for role in MUST_BE_CLEAR:
            if len(rivals := [self.headings[at] for at in self.claims.get(role, ())]) > 1:
                way_out = f"Choose with columns={role}:HEADING"
                if len(set(rivals)) == 1:
                    way_out = "Rename one, or put tables that stand side by side under each other"
                raise self.header.error(f"Any of {listed(rivals)} could be the {role}. {way_out}.")

    def _measure(self, at: int, role_of: dict[int, str]) -> Measure:
        is_measured = role_of.get(at) in (*SPANS, *INSTANTS, "rate")
        measure = measure_of(self.headings[at]) if is_measured else BARE
        return BARE if measure == BARE else measure

    def _unit_columns(self, role_of: dict[int, str]) -> Iterator[tuple[int, dict[str, Any]]]:
        """A unit belongs to the time just before it. If it is the only one, it serves all work."""
        units = self.claims.get("unit", [])
        for unit in units:
            owners = [unit - 1] if role_of.get(unit - 1) in SPANS else []
            if len(units) == 1:
                owners += [at for at, role in role_of.items() if role in SPANS[:4]]
            for at in owners:
                if at == unit - 1 or not measure_of(self.headings[at]).unit:
                    yield at, {"unit_at": unit}

    def _hour_columns(self, role_of: dict[int, str]) -> Iterator[tuple[int, dict[str, Any]]]:
        for at, role in role_of.items():
            is_free = role_of.get(at + 1) in (None, role)
            if role in INSTANTS and is_free and self._are_date_and_hour(at):
                yield at, {"hour_at": at + 1}
                yield at + 1, {"role": "time_of_day"}

    def _are_date_and_hour(self, at: int) -> bool:
        if not self.header.text(at + 1) or at + 1 >= MAX_COLUMNS:
            return False
        dates, hours = self.sample(at), self.sample(at + 1)
        return mostly(lambda text: is_date(text) and ":" not in text, dates) and mostly(
            is_hour, hours
        )
