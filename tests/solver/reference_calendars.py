"""Open time, one tick after another, written from the contract with `zoneinfo` alone."""

from datetime import UTC, datetime, time, timedelta
from functools import cache, cached_property
from zoneinfo import ZoneInfo

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400}
HORIZON = 1500  # ticks; work that finds no room by then is taken to have none


class Hours:
    """When one machine works. A tick is `1 / per_unit` of the document's unit."""

    def __init__(self, document, machine, *, per_unit=1, horizon=HORIZON):
        self.document, self.per_unit, self.horizon = document, per_unit, horizon
        self.zone = ZoneInfo(document.get("timezone", "UTC"))
        self.shifts = machine.get("shifts", document.get("shifts"))
        self.downtime = [*document.get("downtime", []), *machine.get("downtime", [])]
        for name in ("start", "end", "_tick", "is_open", "_shift_on"):
            setattr(self, name, cache(getattr(self, name)))

    def start(self, ready, duration, *, pausable=True):
        """The first tick of work that may begin at `ready`, or None if there is no room."""
        if not duration or self._never_closes():
            return ready
        needed = range(1 if pausable else duration)
        ticks = range(ready, self.horizon)
        return next((t for t in ticks if all(self.is_open(t + k) for k in needed)), None)

    def end(self, start, duration):
        """When so much open time has passed since `start`, or None if it never has."""
        if self._never_closes():
            return start + duration
        while duration and start < self.horizon:
            duration -= self.is_open(start)
            start += 1
        return None if duration else start

    def _tick(self, instant, *, closing=False):
        if not isinstance(instant, str):
            return round(instant * self.per_unit)
        moment = datetime.fromisoformat(instant)
        if closing and "T" not in instant:
            moment += timedelta(days=1)
        return self._tick_of(moment)

    def _never_closes(self):
        return self.shifts is None and not self.downtime

    def is_open(self, tick):
        on_shift = self.shifts is None or any(self._covers(shift, tick) for shift in self.shifts)
        return on_shift and not any(self._covers(stop, tick) for stop in self.downtime)

    def _covers(self, span, tick):
        if "days" not in span:
            return self._tick(span["from"]) <= tick < self._tick(span["to"], closing=True)
        today = (self._origin + tick * self._tick_length).astimezone(self.zone).date()
        days = (today + timedelta(days=offset) for offset in (-2, -1, 0, 1))
        worked = (day for day in days if DAYS[day.weekday()] in span["days"])
        return any(tick in self._shift_on(day, span["from"], span["to"]) for day in worked)

    def _shift_on(self, day, *edges):
        opens, closes = (datetime.combine(day, time.fromisoformat(edge)) for edge in edges)
        closes += timedelta(days=closes <= opens)
        return range(self._tick_of(opens), self._tick_of(closes))

    def _tick_of(self, moment):
        return round((self._utc(moment) - self._origin) / self._tick_length)

    @cached_property
    def _origin(self):
        return self._utc(datetime.fromisoformat(self.document["origin"]))

    def _utc(self, moment):
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)

    @cached_property
    def _tick_length(self):
        return timedelta(seconds=SECONDS[self.document["unit"]]) / self.per_unit
