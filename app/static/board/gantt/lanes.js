// The chart's rows and their bars, laid out once for each plan and arrangement.

import { firstWhere } from "../plan.js";

export function lanesOf(plan, scale, rows) {
  const isByMachine = rows === "machines";
  const brief = abbreviator(plan.orders.map((order) => order.id));
  const bar = (operation) => ({
    operation,
    from: scale.place(operation.setupStart ?? operation.start),
    start: scale.place(operation.start),
    end: scale.place(operation.end),
    pieces: pieces(operation).map((piece) => piece.map((time) => scale.place(time))),
    names: isByMachine ? [operation.order.id, brief(operation.order.id)] : [operation.machine.id],
  });
  const byEnd = (a, b) => b.lateness - a.lateness || a.end - b.end;
  return (isByMachine ? plan.machines : plan.orders.toSorted(byEnd)).map((owner) => ({
    name: owner.id,
    machine: isByMachine ? owner : null,
    order: isByMachine ? null : owner,
    bars: owner.operations.map(bar),
  }));
}

// The stretches of an operation between its pauses.
function pieces(operation) {
  const {
    end,
    machine: { closures },
  } = operation;
  const found = [];
  let { start } = operation;
  let index = firstWhere(closures, ([, opens]) => opens > start);
  for (; index < closures.length && closures[index][0] < end; index++) {
    if (start < closures[index][0]) found.push([start, closures[index][0]]);
    start = closures[index][1];
  }
  if (start < end) found.push([start, end]);
  return found.length ? found : [[operation.start, end]];
}

// Leaves out the beginning that most ids share, such as "WO-10".
function abbreviator(ids) {
  const sorted = ids.toSorted();
  const margin = Math.floor(sorted.length / 10);
  const [first, last] = [sorted[margin], sorted.at(-1 - margin)];
  let length = 0;
  while (length < first.length - 2 && first[length] === last[length]) length++;
  const shared = first.slice(0, length);
  const prefix = ids.some((id) => !id.startsWith(shared)) ? shared.replace(/\d+$/, "") : shared;
  return (id) => (id.startsWith(prefix) && id.slice(prefix.length)) || id;
}
