"""Times in the caller's unit, held exactly so that 0.1 + 0.2 is 0.3."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

Time = int | Decimal
Number = int | float

PLACES = 6
MAX_HORIZON = 2**53  # the last integer that every JSON reader holds exactly


def exact(number: Number | Decimal) -> Time:
    """The number as it was typed, to six places; an integer if it is whole."""
    if isinstance(number, int):
        return number
    rounded = round(Decimal(str(number)), PLACES)
    whole = int(rounded)
    return whole if whole == rounded else rounded.normalize()


class Rounding:
    """Makes numbers exact, and remembers those that had too many places."""

    def __init__(self) -> None:
        self._rounded: list[float] = []

    def __call__(self, number: Number) -> Time:
        if isinstance(number, int):
            return number
        if (time := exact(number)) != Decimal(str(number)):
            self._rounded.append(number)
        return time

    def warnings(self) -> Iterator[str]:
        for first in self._rounded[:1]:
            yield (
                f"Times were rounded to {PLACES} decimal places ({len(self._rounded):,} in all), "
                f"such as {first} to {exact(first)}."
            )


def plain(time: Time | float) -> Number:
    """The time as JSON holds it."""
    if isinstance(time, int):
        return time
    whole = int(time)
    return whole if whole == time else float(time)


def most_ticks(scale: int) -> int:
    """How far a float tells each tick from the next: 2^53 for whole numbers, else a bit less."""
    return int(2 ** (53 - (scale - 1).bit_length()) * scale)


def ticks_per_unit(times: Iterable[Time]) -> int:
    """The least power of ten that makes all of the times whole."""
    decimals = {time for time in times if not isinstance(time, int)}
    places = max((-int(time.as_tuple().exponent) for time in decimals), default=0)
    return int(10 ** max(places, 0))
