// The chosen order: its steps, and what each waited for.

import { byId, element, link, scrolling } from "../dom.js";
import { described } from "../words.js";
import { shift } from "./overview.js";

const CAUSES = {
  machine: "the machine",
  changeover: "a changeover",
  wait: "the wait after its last step",
  part: "a part",
  material: "material",
  shift: "the machine to open",
  plan: "its old start, which costs nothing",
};

export function showRoute(plan, order, picked, { reveal, change, close }) {
  if (!order) return byId("route").replaceChildren();
  const button = (text, onclick) => element("button", { onclick }, text);
  const isOpen = !["queued", "running"].includes(plan.job.status) && order.end > plan.now;
  const actions = element(
    "span.actions",
    isOpen && button("Make it urgent", () => change("urgent", order)),
    isOpen && button("Change its due date", () => change("due", order)),
    button("Close", close),
  );
  const headings = [
    "Step",
    "Machine",
    "Start",
    "End",
    "Work",
    "Waited for",
    ...(plan.earlier ? ["Change"] : []),
  ];
  const rows = order.operations.map((operation) => {
    const row = element("tr", cells(plan, operation, reveal));
    if (operation === picked) row.ariaCurrent = "true";
    return row;
  });
  const table = element(
    "table",
    element(
      "thead",
      element(
        "tr",
        headings.map((each) => element("th", each)),
      ),
    ),
    element("tbody", rows),
  );
  byId("route").replaceChildren(
    element("div.bar", element("h3", `Order ${order.id}`), standing(plan, order), actions),
    element("p.aside", described(order.metadata)),
    scrolling("Its steps", table),
  );
}

export function changeOf(clock, { before, machine, start }) {
  if (!before) return "new";
  const changes = [before.machine.id !== machine.id && `was on ${before.machine.id}`];
  return [...changes, before.start !== start && shift(clock, start - before.start)]
    .filter(Boolean)
    .join(", ");
}

function standing({ clock }, { end, due, lateness, weight }) {
  const verdict = lateness
    ? element("span.bad-text", `${clock.length(lateness)} late`)
    : element("span.good-text", "on time");
  const deadline = due === null ? [] : [`, due ${clock.deadline(due)}: `, verdict];
  return element("span", `Complete ${clock.instant(end)}`, deadline, weight !== 1 && ` · weight ${weight}`);
}

function cells(plan, operation, reveal) {
  const { clock } = plan;
  const texts = [
    [operation.label, ...Object.values(operation.metadata ?? {}).slice(0, 1)].join(" · "),
    operation.machine.id,
    clock.instant(operation.start),
    clock.instant(operation.end),
    clock.length(operation.work),
  ];
  const state = plan.isDone(operation) ? "done" : operation.started ? "running" : null;
  return [
    ...texts.map((text) => element("td", text)),
    element("td.prose", state ?? story(plan, operation, reveal)),
    plan.earlier && element("td", changeOf(clock, operation)),
  ].filter(Boolean);
}

function story(plan, { waits, order, step }, reveal) {
  let since = Math.max(plan.now, order.operations[step - 1]?.end ?? 0);
  const phrases = waits.flatMap(([cause, until, line]) => {
    const other = ["machine", "part"].includes(cause) && plan.operations[line]?.order;
    const length = plan.clock.length(until - since);
    since = until;
    const culprit = other
      ? [cause === "part" ? ", " : ", last busy with ", link(other.id, () => reveal(other))]
      : [];
    return ["; ", CAUSES[cause], ...culprit, ` (${length})`];
  });
  return phrases.length ? phrases.slice(1) : "nothing";
}
