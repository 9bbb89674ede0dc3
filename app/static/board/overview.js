// What matters first: who is late, which machines are full, and what a re-plan did.

import { byId, element, figures, link } from "../dom.js";
import { counted, number } from "../words.js";

const MOST_METERS = 1000;

const sum = (entries, amount) => entries.reduce((total, entry) => total + amount(entry), 0);
const lateness = (plan) => sum(plan.late, (order) => order.lateness);

export function showPunctuality(plan, reveal) {
  const { clock, late, orders } = plan;
  const ending = ["All work ends", clock.instant(plan.end)];
  const entries = plan.hasDueDates
    ? [
        [
          "On time",
          element("span.good-text", `${number(orders.length - late.length)} of ${number(orders.length)}`),
        ],
        ["Late", element(late.length ? "span.bad-text" : "span", number(late.length))],
        ...(late.length ? [["Late in all", clock.length(lateness(plan))]] : []),
        ending,
      ]
    : [ending, ["Orders", number(orders.length)], ["Operations", number(plan.operations.length)]];
  const row = (order) => [
    order,
    [["loss", order.lateness / late[0].lateness]],
    `${clock.length(order.lateness)} late`,
  ];
  const note = plan.hasDueDates ? closestCall(plan, reveal) : "No order has a due date.";
  byId("punctuality").replaceChildren(
    element("dl.figures", figures(entries)),
    late.length ? meters("Late orders", late.map(row), reveal) : element("p.aside", note),
  );
}

export function showLoads(plan, showWork) {
  const load = (machine) => (machine.open ? (machine.work + machine.setup) / machine.open : 0);
  const row = (machine) => {
    const shares = [
      ["work", machine.work / machine.open],
      ["setup", machine.setup / machine.open],
    ];
    return [machine, shares, `${Math.round(100 * load(machine))} %`];
  };
  const fullest = plan.machines.toSorted((a, b) => load(b) - load(a));
  const note = element("small", ` of open time, on ${counted(fullest.length, "machine")}`);
  byId("loads").replaceChildren(element("h3", "Load", note), meters("Loads", fullest.map(row), showWork));
}

// Where there are due dates, an order gains or loses only by being less or more late.
export function showComparison(plan, reveal) {
  const { earlier, clock, job } = plan;
  byId("comparison").hidden = !earlier;
  if (!earlier) return;
  const measure = plan.hasDueDates ? "lateness" : "end";
  const loss = (order) => (order.before ? order[measure] - order.before[measure] : 0);
  const changed = plan.orders.filter(loss).sort((a, b) => Math.abs(loss(b)) - Math.abs(loss(a)));
  const row = (order) => [
    order,
    [[loss(order) > 0 ? "loss" : "gain", Math.abs(loss(order) / loss(changed[0]))]],
    `${loss(order) > 0 ? "loses" : "gains"} ${clock.length(Math.abs(loss(order)))}`,
  ];
  const { kept, moved, reassigned } = job.changes ?? { kept: 0, moved: 0, reassigned: 0 };
  const entries = [
    plan.hasDueDates
      ? ["Late orders", `${number(earlier.late.length)} → ${number(plan.late.length)}`]
      : ["All work ends", plan.end === earlier.end ? "as before" : shift(clock, plan.end - earlier.end)],
    ["Steps kept", number(kept)],
    ["Moved", number(moved)],
    ["Reassigned", number(reassigned)],
  ];
  const added = plan.orders
    .filter((order) => !order.before)
    .flatMap((order) => [" ", link(order.id, () => reveal(order))]);
  byId("comparison").replaceChildren(
    element("h3", "Against ", element("a", { href: `#${earlier.job.id}` }, "the previous plan")),
    element("dl.figures.small", figures(entries)),
    changed.length
      ? meters("Gains and losses", changed.map(row), reveal)
      : element("p.aside", "No order gains or loses."),
    ...(added.length ? [element("p.aside", "New:", added)] : []),
  );
}

export const shift = (clock, by) => `${clock.length(Math.abs(by))} ${by > 0 ? "later" : "earlier"}`;

function closestCall(plan, reveal) {
  const slack = (order) => (order.due === null || order.end <= plan.now ? Infinity : order.due - order.end);
  const order = plan.orders.reduce((closest, each) => (slack(each) < slack(closest) ? each : closest));
  if (slack(order) === Infinity) return "Every order is on time.";
  const spare = slack(order) ? plan.clock.length(slack(order)) : "no time";
  return [
    "Every order is on time. The closest is ",
    link(order.id, () => reveal(order)),
    `, with ${spare} to spare.`,
  ];
}

// Each row is a thing with an id, the shares that its bar shows, and a figure.
function meters(ariaLabel, rows, onpick) {
  const part = ([kind, share]) => element(`span.${kind}`, { style: `width: ${100 * (share || 0)}%` });
  const cells = rows
    .slice(0, MOST_METERS)
    .flatMap(([thing, shares, figure]) => [
      link(thing.id, () => onpick(thing)),
      element("span.meter", shares.map(part)),
      element("span", figure),
    ]);
  return element("div.meters", { role: "group", ariaLabel }, cells);
}
