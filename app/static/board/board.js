// Puts a plan into each part of the board, and keeps them agreed on the chosen order.

import { byId, option, toggles } from "../dom.js";
import { openChanges } from "./changes.js";
import { Gantt } from "./gantt/gantt.js";
import { showComparison, showLoads, showPunctuality } from "./overview.js";
import { showRoute } from "./route.js";
import { printLists, Tables } from "./tables.js";

let plan = null;
let chosenId = null; // an id outlives the plan, which is replaced as the search improves it

const gantt = new Gantt(byId("gantt"), (operation) => choose(operation?.order, operation));
const tables = new Tables(reveal);
const actions = {
  reveal,
  change: (kind, order) => openChanges(plan, kind, order),
  close: () => choose(null),
};
const showRows = toggles("rows", (rows) => gantt.arrange({ rows }));

export function clearBoard() {
  plan = chosenId = null;
  byId("board").hidden = true;
  byId("search").value = "";
  byId("only-moved").checked = false;
  byId("change-dialog").close();
  byId("paper").replaceChildren();
}

export function showPlan(next) {
  const isFirst = !plan;
  plan = next;
  byId("board").hidden = false;
  byId("marking").hidden = !plan.earlier;
  byId("shrinking").hidden = !plan.closures.length;
  showPunctuality(plan, reveal);
  showLoads(plan, (machine) => tables.showWork(machine));
  showComparison(plan, reveal);
  gantt.show(plan, isFirst);
  tables.show(plan, isFirst);
  if (isFirst) {
    showRows("machines");
    gantt.arrange({ onlyMoved: false });
    byId("order-ids").replaceChildren(...plan.orders.slice(0, 5000).map((order) => option(order.id)));
  }
  choose(plan.order(chosenId));
}

function choose(order, operation = null) {
  chosenId = order?.id ?? null;
  gantt.light(order);
  showRoute(plan, order, operation, actions);
}

function reveal(order) {
  choose(order);
  gantt.reveal(order);
  byId("gantt").scrollIntoView({ block: "nearest" });
}

byId("search").oninput = ({ target }) => {
  const order = plan.find(target.value);
  choose(order);
  if (order) gantt.reveal(order);
  else if (target.value.trim()) byId("route").textContent = "No order matches.";
};
byId("shrink").onchange = ({ target }) => gantt.arrange({ shrinks: target.checked });
byId("only-moved").onchange = ({ target }) => gantt.arrange({ onlyMoved: target.checked });
byId("zoom-in").onclick = () => gantt.zoom(1.6);
byId("zoom-out").onclick = () => gantt.zoom(1 / 1.6);
byId("zoom-fit").onclick = () => gantt.fit();
byId("change").onclick = () => openChanges(plan);
byId("print").onclick = () => print();
window.onbeforeprint = () => plan && printLists(plan);
matchMedia("print").onchange = ({ matches }) => matches && window.onbeforeprint();
