// The steps of a new order. Another order's route fills them in, to be looked over and changed.

import { getJson, jobPath } from "../api.js";
import { byId, element, option } from "../dom.js";

const models = new WeakMap(); // by a step's fields: the operation that it was copied from
const copying = new WeakMap(); // by an order's fields: the copying of a route

const field = (part, name) => part.querySelector(`[name=${name}]`);

export function watchSteps(order, plan, prepare) {
  const [list, like] = [order.querySelector(".steps"), field(order, "like")];
  const newStep = () => {
    const remove = element("button.remove", { type: "button", ariaLabel: "Leave this step out" }, "✕");
    const step = prepare(element("div.fields", byId("step-change").content.cloneNode(true), remove));
    remove.onclick = () => step.remove();
    return step;
  };
  const copy = async (source, asked) => {
    const { jobs } = await getJson(`${jobPath(plan.job.id)}/problem`);
    if (like.value !== asked) return;
    list.replaceChildren(...jobs[source.index].operations.map((each) => filled(newStep(), each, plan)));
    order.querySelector(".copied").hidden = false;
  };
  order.querySelector(".add-step").onclick = () => list.append(newStep());
  like.oninput = () => {
    const source = plan.order(like.value) ?? plan.order(like.value.trim());
    if (source) copying.set(order, copy(source, like.value));
  };
}

export async function stepsIn(order) {
  await copying.get(order);
  return [...order.querySelector(".steps").children].map((step) => {
    const { alternatives, machine: _, duration: __, ...rest } = models.get(step) ?? {};
    const [machine, duration] = [field(step, "machine").value, Number(field(step, "duration").value)];
    if (machine) return { ...rest, machine, duration };
    const pace = duration === alternatives[0].duration ? 1 : duration / (alternatives[0].duration || 1);
    return { ...rest, alternatives: alternatives.map((way) => ({ ...way, duration: way.duration * pace })) };
  });
}

// A step that has begun names its one machine, but a new order may use any of that work centre.
function filled(step, { started, ended, ...operation }, plan) {
  const [ways, select] = [operation.alternatives ?? [operation], field(step, "machine")];
  const group = plan.machines.find((each) => each.id === operation.machine)?.group;
  if (ways.length > 1) select.prepend(option("", ways.map((way) => way.machine).join(" or ")));
  select.value = ways.length > 1 ? "" : ((started === undefined ? null : group) ?? ways[0].machine);
  field(step, "duration").value = ways[0].duration;
  models.set(step, operation);
  return step;
}
