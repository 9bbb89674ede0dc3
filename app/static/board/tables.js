// The plan as tables: of orders, of each machine's work and of what moved; and on paper.

import { byId, element, link, option, toggles } from "../dom.js";
import { counted, titleOf } from "../words.js";
import { changeOf } from "./route.js";
import { plainTable, Sortable } from "./sortable.js";

const MOST_NOTES = 3; // columns of metadata

export class Tables {
  #name = "orders";
  #plan;
  #press;
  #reveal;
  #tables;

  constructor(reveal) {
    this.#reveal = reveal;
    this.#press = toggles("table", (name) => this.#open(name));
    byId("machine").onchange = () => this.#open("work");
  }

  show(plan, isFirst) {
    this.#plan = plan;
    if (!isFirst) return this.#open(this.#name);
    this.#tables = {
      orders: new Sortable(
        byId("table"),
        "Orders",
        ...(plan.late.length ? ["Late by", -1] : ["Complete", 1]),
      ),
      work: new Sortable(byId("table"), "The machine's work", "Start", 1),
      moves: new Sortable(byId("table"), "What moved", "Start", 1),
    };
    byId("machine").replaceChildren(...plan.machines.map((machine, index) => option(index, machine.id)));
    document.querySelector("[data-table=moves]").hidden = !plan.earlier;
    this.#press("orders");
  }

  showWork(machine) {
    byId("machine").value = this.#plan.machines.indexOf(machine);
    this.#press("work");
    byId("machine").focus();
    byId("table").scrollIntoView({ block: "nearest" });
  }

  #open(name) {
    const plan = this.#plan;
    const named = (order) => link(order.id, () => this.#reveal(order));
    const work = () => plan.machines[byId("machine").value].operations;
    const contents = {
      orders: () => [orderColumns(plan, named), plan.orders],
      work: () => [workColumns(plan, work(), named), work()],
      moves: () => [moveColumns(plan, named), plan.operations.filter((each) => each.hasMoved)],
    };
    this.#name = name;
    byId("machine").hidden = name !== "work";
    this.#tables[name].show(...contents[name]());
  }
}

export function printLists(plan) {
  const made = new Date(plan.job.created_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const lists = plan.machines.flatMap((machine) => {
    const work = machine.operations.filter((each) => !plan.isDone(each));
    const columns = [{ name: "Done", key: () => "☐" }, ...workColumns(plan, work, (order) => order.id)];
    const note = `${titleOf(plan.job)} · ${counted(work.length, "operation")} · planned ${made}`;
    const table = plainTable(columns, work);
    const title = element("th", { colSpan: columns.length }, element("h2", machine.id), element("p", note));
    table.tHead.prepend(element("tr", title)); // so that it heads each of its pages
    return work.length ? element("section", table) : [];
  });
  byId("paper").replaceChildren(...lists);
}

function orderColumns(plan, named) {
  const { clock } = plan;
  const dueColumns = [
    {
      name: "Due",
      key: (order) => order.due,
      cell: (order) => (order.due !== null ? clock.deadline(order.due) : ""),
    },
    {
      name: "Late by",
      key: (order) => order.end - (order.due ?? Infinity),
      cell: (order) => lateness(clock, order),
    },
    { name: "Weight", key: (order) => order.weight },
  ];
  return [
    { name: "Order", key: (order) => order.id, cell: named },
    instant(clock, "Starts", (order) => order.operations[0].start),
    instant(clock, "Complete", (order) => order.end),
    ...(plan.hasDueDates ? dueColumns : []),
    ...notes(plan.orders, (order) => order.metadata),
  ];
}

function workColumns(plan, work, named) {
  const { clock } = plan;
  const length = (name, key) => ({
    name,
    key: (each) => key(each) ?? 0,
    cell: (each) => key(each) && clock.length(key(each)),
  });
  const late = {
    name: "Order late by",
    key: (each) => each.order.lateness,
    cell: (each) => lateness(clock, each.order),
  };
  return [
    instant(clock, "Start", (each) => each.start),
    instant(clock, "End", (each) => each.end),
    { name: "Order", key: (each) => each.order.id, cell: (each) => named(each.order) },
    { name: "Step", key: (each) => each.label },
    length("Work", (each) => each.work),
    ...(work.some((each) => each.setup) ? [length("Changeover", (each) => each.setup)] : []),
    ...(work.some((each) => each.order.lateness) ? [late] : []),
    ...notes(work, (each) => ({ ...each.metadata, ...each.order.metadata })),
  ];
}

function moveColumns({ clock }, named) {
  return [
    { name: "Order", key: (each) => each.order.id, cell: (each) => named(each.order) },
    { name: "Step", key: (each) => each.label },
    { name: "Machine", key: (each) => each.machine.id },
    instant(clock, "Start", (each) => each.start),
    {
      name: "Change",
      key: (each) => each.start - (each.before?.start ?? -Infinity),
      cell: (each) => changeOf(clock, each),
    },
  ];
}

const instant = (clock, name, key) => ({ name, key, cell: (entry) => clock.instant(key(entry)) });

const lateness = (clock, order) =>
  order.lateness ? element("span.bad-text", clock.length(order.lateness)) : "";

function notes(entries, metadataOf) {
  const names = new Set(entries.slice(0, 100).flatMap((entry) => Object.keys(metadataOf(entry))));
  const column = (name) => ({ name, key: (entry) => String(metadataOf(entry)[name] ?? ""), isProse: true });
  return [...names].slice(0, MOST_NOTES).map(column);
}
