// A plan with its parts linked to each other, and to the plan that it replaces.

import { Clock } from "./clock.js";

// The index of the first entry that passes a test, which all later ones pass too.
export function firstWhere(entries, passes) {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(entries[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Plan {
  constructor(board, job, earlier = null) {
    Object.assign(this, board, { job, earlier, clock: new Clock(board), end: job.makespan });
    for (const owner of [...this.machines, ...this.orders]) owner.operations = [];
    for (const [index, order] of this.orders.entries()) Object.assign(order, { index, id: String(order.id) });
    for (const machine of this.machines) {
      Object.assign(machine, {
        id: String(machine.id),
        closures: this.calendars[machine.calendar],
        work: 0,
        setup: 0,
      });
    }
    for (const operation of this.operations) this.#link(operation);
    for (const order of this.orders) {
      order.end ??= order.operations.at(-1).end;
      order.lateness = order.due === null ? 0 : Math.max(order.end - order.due, 0);
    }
    this.byId = new Map(this.orders.map((order) => [order.id, order]));
    this.start = Math.min(this.operations[0].setupStart ?? Infinity, this.operations[0].start);
    this.late = this.orders.filter((order) => order.lateness).sort((a, b) => b.lateness - a.lateness);
    this.hasDueDates = this.orders.some((order) => order.due !== null);
    this.closures = this.calendars.reduce(common); // when all machines are closed
    if (earlier) this.#compare(earlier);
  }

  order(id) {
    return this.byId.get(id) ?? null;
  }

  // By its id, or by part of that or of its description.
  find(text) {
    const sought = text.trim().toLowerCase();
    const holds = (value) => String(value).toLowerCase().includes(sought);
    if (!sought) return null;
    return (
      this.orders.find((order) => order.id.toLowerCase() === sought) ??
      this.orders.find((order) => holds(order.id)) ??
      this.orders.find((order) => Object.values(order.metadata).some(holds))
    );
  }

  isDone(operation) {
    return Boolean(operation.started) && operation.end <= this.now;
  }

  #link(operation) {
    const [order, machine] = [this.orders[operation.order], this.machines[operation.machine]];
    Object.assign(operation, { order, machine, label: String(operation.id ?? operation.step + 1) });
    order.operations[operation.step] = operation;
    machine.operations.push(operation);
    machine.work += operation.work;
    machine.setup += operation.setup ?? 0;
  }

  #compare(earlier) {
    for (const order of this.orders) {
      order.before = earlier.order(order.id);
      for (const operation of order.operations) {
        const before = order.before?.operations.find((each) => each.label === operation.label);
        const isKept = before?.start === operation.start && before.machine.id === operation.machine.id;
        Object.assign(operation, { before, hasMoved: !isKept });
      }
    }
  }
}

// The spans that two lists share.
function common(ours, theirs) {
  const shared = [];
  for (let [i, j] = [0, 0]; i < ours.length && j < theirs.length; ours[i][1] < theirs[j][1] ? i++ : j++) {
    const [start, end] = [Math.max(ours[i][0], theirs[j][0]), Math.min(ours[i][1], theirs[j][1])];
    if (start < end) shared.push([start, end]);
  }
  return shared;
}
