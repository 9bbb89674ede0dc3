// The dialog in which changes are gathered, and sent to be re-planned.

import { jobPath, postJson } from "../api.js";
import { byId, element, items, option } from "../dom.js";
import { stepsIn, watchSteps } from "./steps.js";

const URGENCY = 10; // times the highest weight
const ABOUT_DUE_DATES = ["due", "urgent"];

let plan;

// Each adds to the request what its fields say.
const KINDS = {
  downtime(request, field) {
    if (field("from") === field("to")) throw new Error("Say until when the machine is down.");
    request.downtime.push({
      machine: field("machine") || null,
      from: instant(field("from")),
      to: instant(field("to")),
    });
  },
  async order(request, field, row) {
    const id = field("id").trim();
    if (plan.order(id)) throw new Error(`There is an order ${id} already.`);
    if (field("like")) known(field("like"));
    const operations = await stepsIn(row);
    if (!operations.length) throw new Error(`Give order ${id} the route of another, or add its steps.`);
    Object.assign(jobIn(request, id), { due: instant(field("due")), operations });
  },
  due(request, field) {
    jobIn(request, known(field("order")).id).due = instant(field("due"));
  },
  urgent(request, field) {
    const order =
      plan.order(field("order").trim()) ?? request.jobs.find((job) => job.id === field("order").trim());
    const job = jobIn(request, (order ?? known(field("order"))).id);
    job.weight = URGENCY * plan.orders.reduce((most, each) => Math.max(most, each.weight), 1);
    if (order.due === null) job.due ??= request.now ?? plan.now;
  },
  cancel(request, field) {
    request.remove.push(known(field("order")).id);
  },
};

export function openChanges(shown, kind, order) {
  if (plan?.job.id !== shown.job.id) reset(shown);
  plan = shown;
  byId("change-faults").replaceChildren();
  byId("change-dialog").showModal();
  if (kind) addChange(kind, order);
}

function reset(shown) {
  plan = shown;
  prepare(byId("changes"));
  byId("change-list").replaceChildren();
  byId("now").value = plan.clock.field(plan.now);
  byId("frozen").value = plan.frozenUntil > plan.now ? plan.clock.field(plan.frozenUntil) : "";
  byId("new-objective").value = plan.job.objective.name;
  byId("new-seconds").value = plan.job.options.time_limit;
}

function addChange(kind, order) {
  const remove = element("button.remove", { type: "button", ariaLabel: "Leave this change out" }, "✕");
  const row = prepare(element("div.fields.change", byId(`${kind}-change`).content.cloneNode(true), remove));
  const fill = (name, value) => row.querySelector(`[name=${name}]`)?.setAttribute("value", value);
  row.dataset.kind = kind;
  remove.onclick = () => row.remove();
  if (kind === "order") watchSteps(row, plan, prepare);
  if (kind === "downtime") row.querySelector(".machines").append(option("", "All machines"));
  for (const name of ["from", "to"]) fill(name, byId("now").value);
  if (order) fill("order", order.id);
  if (order && order.due !== null) fill("due", plan.clock.field(order.due));
  if (ABOUT_DUE_DATES.includes(kind)) aimAtDueDates();
  row.querySelector("[name=due]")?.addEventListener("change", aimAtDueDates);
  byId("change-list").append(row);
  row.querySelector("input, select").focus();
}

function aimAtDueDates() {
  if (byId("new-objective").value === "makespan") byId("new-objective").value = "tardiness";
}

// Fits fields to the plan's dates or numbers, its unit and its machines.
function prepare(part) {
  const groups = new Set(plan.machines.map((machine) => machine.group).filter((group) => group !== null));
  for (const input of part.querySelectorAll(".instant")) {
    Object.assign(
      input,
      plan.clock.hasDates ? { type: "datetime-local", step: 60 } : { type: "number", step: "any" },
    );
  }
  for (const unit of part.querySelectorAll(".unit"))
    unit.textContent = plan.clock.unit && `(${plan.clock.unit})`;
  for (const select of part.querySelectorAll(".machines")) {
    const machines = plan.machines.map((machine) => option(machine.id));
    select.replaceChildren(
      ...machines,
      ...[...groups].map((group) => option(group, `${group} (work centre)`)),
    );
  }
  return part;
}

const fieldsOf = (row) => (name) => row.querySelector(`[name=${name}]`).value;

const instant = (text) => (text === "" ? null : plan.clock.hasDates ? text : Number(text));

function known(id) {
  const order = plan.order(id) ?? plan.order(id.trim());
  if (!order) throw new Error(`There is no order ${id}.`);
  return order;
}

function jobIn(request, id) {
  if (!request.jobs.some((job) => job.id === id)) request.jobs.push({ id });
  return request.jobs.find((job) => job.id === id);
}

async function replan(event) {
  event.preventDefault();
  const isMoved = byId("now").value !== plan.clock.field(plan.now); // the field has no seconds
  const request = {
    now: isMoved ? instant(byId("now").value) : null,
    frozen_until: instant(byId("frozen").value),
    downtime: [],
    jobs: [],
    remove: [],
    options: { objective: byId("new-objective").value, time_limit: Number(byId("new-seconds").value) },
  };
  byId("replan").disabled = true;
  try {
    for (const row of byId("change-list").children)
      await KINDS[row.dataset.kind](request, fieldsOf(row), row);
    location.hash = (
      await postJson(`${jobPath(plan.job.id)}/replan?view=summary`, JSON.stringify(request))
    ).id;
  } catch (error) {
    const faults = (error.faults ?? [error.message]).map((text) => text.replace(/^\/\S*: /, ""));
    byId("change-faults").replaceChildren(...items(faults));
  } finally {
    byId("replan").disabled = false;
  }
}

for (const button of document.querySelectorAll("[data-change]"))
  button.onclick = () => addChange(button.dataset.change);
byId("now").oninput = () => {
  // A field keeps what was typed into it; only its default follows.
  for (const input of byId("change-list").querySelectorAll("[name=from], [name=to]"))
    input.defaultValue = byId("now").value;
};
byId("change-close").onclick = () => byId("change-dialog").close();
byId("changes").onsubmit = replan;
