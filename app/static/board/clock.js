// A plan's times as the factory's clocks show them, wherever the browser is.
// A "wall" time is a Date whose UTC fields are those on the wall.

import { number } from "../words.js";

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const UNITS = { 1: "seconds", 60: "minutes", 3600: "hours", 86400: "days" };
const QUARTER = HOUR / 4; // clocks change on one

export const dayOf = (wall) =>
  `${WEEKDAYS[wall.getUTCDay()]} ${wall.getUTCDate()} ${MONTHS[wall.getUTCMonth()]}`;
export const hourOf = (wall) => wall.toISOString().slice(-13, -8);

export class Clock {
  #offsets = new Map();

  constructor({ origin, timezone, seconds }) {
    this.origin = origin;
    this.hasDates = origin !== null;
    this.milliseconds = seconds && 1000 * seconds;
    this.unit = UNITS[seconds] ?? "";
    this.zone = new Intl.DateTimeFormat("en", { timeZone: timezone ?? "UTC", timeZoneName: "longOffset" });
  }

  wall(time) {
    const instant = Math.min(Math.round(this.origin + time * this.milliseconds), Date.UTC(9999, 11, 31));
    return new Date(instant + this.#offset(instant));
  }

  time(wall) {
    return (wall - this.#offset(wall - this.#offset(+wall)) - this.origin) / this.milliseconds;
  }

  instant(time) {
    if (!this.hasDates) return number(time);
    const wall = this.wall(time);
    const isFar = Math.abs(time * this.milliseconds) > 300 * DAY;
    return `${dayOf(wall)}${isFar ? ` ${wall.getUTCFullYear()}` : ""} ${hourOf(wall)}`;
  }

  // The end of a day is 24:00, and not the next day.
  deadline(time) {
    if (!this.hasDates || +this.wall(time) % DAY) return this.instant(time);
    return this.instant(time - 60_000 / this.milliseconds).replace("23:59", "24:00");
  }

  // In its two largest units.
  length(span) {
    if (!this.milliseconds) return number(span);
    let left = Math.round((span * this.milliseconds) / 100) / 10;
    const parts = [
      ["d", 86400],
      ["h", 3600],
      ["min", 60],
      ["s", 0],
    ].map(([symbol, whole]) => {
      const count = whole ? Math.floor(left / whole) : left;
      left -= count * whole;
      return count ? `${number(count, 1)} ${symbol}` : "";
    });
    const first = parts.findIndex(Boolean);
    return first < 0
      ? "0"
      : parts
          .slice(first, first + 2)
          .join(" ")
          .trim();
  }

  // The value of an input for an instant.
  field(time) {
    return this.hasDates ? this.wall(time).toISOString().slice(0, 16) : String(time);
  }

  #offset(instant) {
    const quarter = Math.floor(instant / QUARTER);
    if (!this.#offsets.has(quarter)) {
      const [, sign, hours = 0, minutes = 0] = this.zone.format(instant).match(/GMT(?:([+-])(\d+):(\d+))?/);
      this.#offsets.set(quarter, (sign === "-" ? -1 : 1) * (hours * HOUR + minutes * 60_000));
    }
    return this.#offsets.get(quarter);
  }
}
