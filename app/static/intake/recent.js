import { getJson } from "../api.js";
import { byId, element } from "../dom.js";
import { titleOf } from "../words.js";

const SHOWN = 12;

export async function showRecent() {
  const { items } = await getJson(`jobs?limit=${SHOWN}`);
  byId("recent").replaceChildren(...items.map(entry));
}

function entry(job) {
  const time = new Date(job.created_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const notes = [time, job.parent && "re-planned", job.status !== "succeeded" && job.status];
  const note = element("small", notes.filter(Boolean).join(" · "));
  return element("li", element("a", { href: `#${job.id}` }, element("span", titleOf(job)), note));
}
