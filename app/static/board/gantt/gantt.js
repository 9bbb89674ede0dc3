// The Gantt chart. Its canvas stays in view while a frame as tall as all rows scrolls under it.

import { byId, element } from "../../dom.js";
import { firstWhere } from "../plan.js";
import { watchGestures } from "./gestures.js";
import { lanesOf } from "./lanes.js";
import { AXIS_HEIGHT, FONT, Painter, palette } from "./painter.js";
import { Scale } from "./scale.js";

const REACH = 4; // pixels beside a bar that still count as on it

export class Gantt {
  #arrangement = { rows: "machines", shrinks: true, onlyMoved: false };
  #isStale = false;
  #lit = null;
  #scale = new Scale();
  #canvas;
  #colours;
  #frame;
  #lanes;
  #painter;
  #pitch;
  #plan;

  constructor(frame, onpick) {
    this.#frame = frame;
    this.#canvas = frame.querySelector("canvas");
    this.#painter = new Painter(this.#canvas.getContext("2d", { alpha: false }));
    watchGestures(frame, this.#canvas, {
      pan: (pixels) => this.#pan(pixels),
      zoom: (factor, x) => this.zoom(factor, x),
      pick: (point) => onpick(this.#operationAt(point)),
      hover: (point, event) => this.#showTip(point && this.#operationAt(point), event),
    });
    frame.onscroll = () => this.#redraw();
    new ResizeObserver(() => this.#plan && this.#resize()).observe(frame);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.#plan && this.arrange({});
  }

  show(plan, isFirst) {
    this.#plan = plan;
    this.#lit = null;
    if (isFirst) this.#scale.fit();
    this.arrange({});
    if (isFirst) this.#frame.scrollTop = 0;
  }

  arrange(changes) {
    const { rows, shrinks } = Object.assign(this.#arrangement, changes);
    const [plan, wasWhole] = [this.#plan, this.#scale.isWhole];
    this.#scale.lay(shrinks ? plan.closures : [], Math.min(plan.start, plan.now || Infinity), plan.end);
    if (wasWhole) this.#scale.fit();
    this.#lanes = lanesOf(plan, this.#scale, rows);
    this.#pitch = rows === "orders" ? 26 : this.#lanes.length > 8 ? 32 : 42;
    this.#colours = palette(this.#painter.context);
    this.#canvas.parentNode.style.height = `${AXIS_HEIGHT + this.#lanes.length * this.#pitch}px`;
    this.#showLegend();
    this.#resize();
    if (changes.rows && this.#lit) this.reveal(this.#lit);
  }

  light(order) {
    this.#lit = order;
    this.#redraw();
  }

  reveal(order) {
    const [{ clientHeight, scrollTop }, pitch] = [this.#frame, this.#pitch];
    const top =
      pitch *
      this.#lanes.findIndex((lane) => lane.order === order || lane.machine === order.operations[0].machine);
    if (top < scrollTop || top + pitch > scrollTop + clientHeight - AXIS_HEIGHT)
      this.#frame.scrollTop = top - pitch;
    this.#scale.reveal(order.operations[0].start, order.end);
    this.#redraw();
  }

  zoom(factor, x) {
    this.#scale.zoom(factor, x);
    this.#redraw();
  }

  fit() {
    this.#scale.fit();
    this.#redraw();
  }

  #pan(pixels) {
    this.#scale.pan(pixels);
    this.#redraw();
  }

  #resize() {
    const [{ clientWidth: width, clientHeight: height }, canvas] = [this.#frame, this.#canvas];
    if (!width || !height) return; // hidden; an empty canvas can make no pattern
    const longest = this.#lanes.reduce(
      (name, lane) => (lane.name.length > name.length ? lane.name : name),
      "",
    );
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    this.#scale.left = Math.min(1.1 * this.#painter.measure(longest, FONT) + 18, width / 4, 200);
    this.#scale.width = width - this.#scale.left;
    this.#draw();
  }

  #redraw() {
    if (!this.#isStale) requestAnimationFrame(() => this.#draw());
    this.#isStale = true;
  }

  #draw() {
    const { clientWidth: width, clientHeight: height, scrollTop: scrolled } = this.#frame;
    this.#isStale = false;
    if (!width) return;
    this.#painter.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#painter.paint({
      ...{ plan: this.#plan, lanes: this.#lanes, scale: this.#scale, colours: this.#colours },
      ...{
        width,
        height,
        scrolled,
        pitch: this.#pitch,
        lit: this.#lit,
        onlyMoved: this.#arrangement.onlyMoved,
      },
    });
  }

  #operationAt({ x, y }) {
    const scale = this.#scale;
    const lane = this.#lanes[Math.floor((y - AXIS_HEIGHT + this.#frame.scrollTop) / this.#pitch)];
    if (!lane || y < AXIS_HEIGHT) return null;
    if (x < scale.left) return lane.order?.operations[0] ?? null;
    const next = firstWhere(lane.bars, (bar) => scale.pixel(bar.end) >= x);
    const near = (bar) => bar && scale.pixel(bar.from) - REACH <= x && x <= scale.pixel(bar.end) + REACH;
    return [lane.bars[next], lane.bars[next - 1]].find(near)?.operation ?? null;
  }

  #showTip(operation, event) {
    const tip = byId("tip");
    tip.hidden = !operation;
    this.#canvas.style.cursor = operation ? "pointer" : "";
    if (!operation) return;
    const [{ clock }, { order, machine, label, start, end }] = [this.#plan, operation];
    const lateness = order.lateness ? `\nThe order is ${clock.length(order.lateness)} late` : "";
    tip.textContent = `${order.id}, step ${label}, on ${machine.id}\n${clock.instant(start)} to ${clock.instant(end)}${lateness}`;
    tip.style.left = `${Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${event.clientY - tip.offsetHeight - 10}px`;
  }

  #showLegend() {
    const [plan, colours] = [this.#plan, this.#colours];
    const stripes = (shades) => `linear-gradient(90deg, ${shades[0]} 50%, ${shades[1]} 50%)`;
    const marks = [
      [plan.hasDueDates, "on time", stripes(colours.bars)],
      [plan.late.length, "late", stripes(colours.lateBars)],
      [plan.hasDueDates && this.#arrangement.rows === "orders", "due", `${colours.muted}; width: 2px`],
      [plan.machines.some((each) => each.setup), "changeover", `${colours.muted}; height: 4px`],
      [plan.calendars.some((each) => each.length), "closed", colours.closed],
      [
        plan.machines.some((each) => each.downtime.length),
        "down",
        `repeating-linear-gradient(135deg, ${colours.down} 0 2px, #0000 0 4px)`,
      ],
      [plan.frozenUntil > plan.now, "frozen", colours.frozen],
      [plan.earlier, "moved or new", `${colours.bars[0]}; border-bottom: 3px solid ${colours.ink}`],
    ];
    const entry = ([, name, look]) => element("span", element("i", { style: `background: ${look}` }), name);
    const help = matchMedia("(pointer: coarse)").matches ? "pinch to zoom" : "Ctrl and the wheel zoom";
    byId("legend").replaceChildren(
      ...marks.filter(([applies]) => applies).map(entry),
      element("span", `Drag to move; ${help}`),
    );
  }
}
