// The marks of the time axis: a coarse row and a fine one, each of times with their texts.
// One of the two is also the `grid`.

import { number } from "../../words.js";
import { DAY, dayOf, HOUR, hourOf, MONTHS } from "../clock.js";

const MINUTE = HOUR / 60;
const MONDAY = 4 * DAY; // the first in 1970
const [WEEK, MONTH, YEAR] = [7 * DAY, 30 * DAY, 360 * DAY];
const STEPS = [
  MINUTE,
  5 * MINUTE,
  15 * MINUTE,
  HOUR / 2,
  HOUR,
  2 * HOUR,
  4 * HOUR,
  6 * HOUR,
  DAY,
  WEEK,
  MONTH,
  3 * MONTH,
  YEAR,
];
const LEAST_PIXELS = 54;
const MOST_MARKS = 1500;

const day = (wall) => dayOf(wall).slice(0, -4);
const year = (wall) => String(wall.getUTCFullYear());
const month = (wall) => MONTHS[wall.getUTCMonth()];

export function axisMarks(clock, scale) {
  const [start, end] = [scale.time(scale.from), scale.time(scale.to)];
  const least = LEAST_PIXELS / scale.density;
  const marks = (coarse, fine, grid = fine) => ({ coarse, fine, grid });
  if (!clock.hasDates) return marks([], numbers(start, end, 1.5 * least));
  const step = STEPS.find((each) => each >= least * clock.milliseconds) ?? YEAR;
  const dates = (length, text) =>
    walls(clock.wall(start), clock.wall(end), length).map((wall) => [clock.time(wall), text(wall)]);
  if (step >= MONTH) return marks(dates(YEAR, year), dates(step, month));
  if (step >= DAY)
    return marks(
      dates(MONTH, (wall) => `${month(wall)} ${year(wall)}`),
      dates(step, day),
    );
  const days = dates(DAY, dayOf);
  return marks(
    days,
    dates(step, hourOf).filter(([time]) => !scale.isShrunk(time)),
    days,
  );
}

function numbers(start, end, least) {
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= least);
  const first = Math.ceil(Math.max(start, 0) / step);
  const times = Array.from(
    { length: Math.floor(end / step) - first + 1 },
    (_, index) => (first + index) * step,
  );
  return times.map((time) => [time, number(time)]);
}

// From the last round time before `start`.
function walls(start, end, step) {
  const months = step / MONTH;
  const nth = (index) =>
    step < MONTH
      ? new Date((Math.floor((start - MONDAY) / step) + index) * step + MONDAY)
      : new Date(
          Date.UTC(start.getUTCFullYear(), (Math.floor(start.getUTCMonth() / months) + index) * months),
        );
  const found = [];
  while (nth(found.length) <= end && found.length < MOST_MARKS) found.push(nth(found.length));
  return found;
}
