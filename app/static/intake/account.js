// Shows what each sheet and column was taken for. A correction becomes a hint.

import { byId, element, option, scrolling } from "../dom.js";
import { counted } from "../words.js";

const NAMES = {
  job: "order",
  step: "step number",
  group: "work centre",
  count: "number of machines",
  duration: "time for the lot",
  piece_time: "time per piece",
  rate: "pieces per time",
  total: "total time",
  setup: "setup time",
  wait: "wait after",
  queue: "wait before",
  due: "due date",
  release: "release date",
  started: "actual start",
  ended: "actual end",
  after: "depends on",
  time_on: "time on this machine",
  note: "description",
  ignore: "not used",
};

const nameOf = (role) => NAMES[role] ?? role.replaceAll("_", " ");

export class Account {
  #roles = new Map(); // by a column's name in a hint
  #kinds = new Map(); // by sheet
  #onchange;

  constructor(onchange) {
    this.#onchange = onchange;
  }

  hints() {
    const pairs = (edits) => [...edits].map(([name, role]) => `${role}:${name}`).join(",");
    return [
      ["columns", pairs(this.#roles)],
      ["sheets", pairs(this.#kinds)],
    ];
  }

  forget() {
    this.#roles.clear();
    this.#kinds.clear();
  }

  show({ account, roles, repeatable }) {
    const focused = byId("sheets").contains(document.activeElement) && document.activeElement.ariaLabel;
    byId("sheets").replaceChildren(...account.map((sheet) => this.#sheet(sheet, roles, repeatable)));
    [...byId("sheets").querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
  }

  #sheet(sheet, roles, repeatable) {
    const title = sheet.sheet ?? "The table";
    const kind = sheet.sheet && this.#kindPicker(sheet, Object.keys(roles));
    const heading = element(
      "div.bar",
      element("h3", title),
      kind,
      element("span.aside", counted(sheet.rows, "row")),
    );
    const heads = sheet.columns.map((column) => {
      const picker = this.#rolePicker(sheet, column, roles[sheet.kind], repeatable);
      return element("th", column.heading || `Column ${column.column}`, picker);
    });
    const rows = (sheet.columns[0]?.samples ?? []).map((_, row) =>
      element(
        "tr",
        sheet.columns.map((column) => element("td", column.samples[row] ?? "")),
      ),
    );
    const table = element("table", element("thead", element("tr", heads)), element("tbody", rows));
    return element("div.sheet", heading, heads.length > 0 && scrolling(title, table));
  }

  #kindPicker(sheet, kinds) {
    return this.#picker(`Kind of ${sheet.sheet}`, kinds, sheet.kind, (kind) =>
      this.#kinds.set(sheet.sheet, kind),
    );
  }

  #rolePicker(sheet, column, roles, repeatable) {
    if (!roles.length) return null;
    const prefix = sheet.sheet ? `${sheet.sheet}!` : "";
    const isUnique = sheet.columns.filter((each) => each.heading === column.heading).length === 1;
    const name =
      prefix + (isUnique && /^[^,]+$/.test(column.heading) ? column.heading : `column ${column.column}`);
    const sorted = roles.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));
    const label = `Role of ${prefix}${column.heading || column.column}`;
    const picker = this.#picker(label, ["note", "ignore", ...sorted], column.role, (role) => {
      for (const [other, itsRole] of repeatable.includes(role) ? [] : this.#roles) {
        if (itsRole === role && other.startsWith(prefix)) this.#roles.delete(other);
      }
      this.#roles.set(name, role);
    });
    picker.title = column.doubt ?? "";
    picker.className = column.doubt ? "doubted" : roles.includes(column.role) ? "used" : "";
    return picker;
  }

  #picker(ariaLabel, choices, chosen, onpick) {
    const options = [...new Set([...choices, chosen])].map((each) => option(each, nameOf(each)));
    const select = element("select", { ariaLabel }, options);
    select.value = chosen;
    select.onchange = () => {
      onpick(select.value);
      this.#onchange();
    };
    return select;
  }
}
