// The planner's page. The job on show is the one whose id follows the # in the address.

import { request } from "./api.js";
import { byId, clearJob, hasEnded, showChart, showError, showJob, showRecent } from "./view.js";

const POLL_SECONDS = 0.5;
const RECENT_JOBS = 12;

const currentId = () => location.hash.slice(1);
const jobPath = (id = currentId()) => `/jobs/${encodeURIComponent(id)}`;
let hinted = null; // the names of the files that the hints were given for
let visit = 0; // counts the jobs opened, so that a loop can tell that its job was left

function reporting(action) {
  return (...args) => action(...args).catch((error) => showError(error.message));
}

async function solve(event) {
  event.preventDefault();
  const files = [...byId("file").files];
  const [file] = files;
  const query = new URLSearchParams({ view: "summary" });
  for (const [name, value] of new FormData(byId("problem"))) {
    if (value) query.set(name, value.replace(`${name}=`, "")); // messages spell hints with a name
  }
  if (file && !/\.json$/i.test(file.name)) query.set("name", file.name.slice(0, 100));
  byId("solve").disabled = true;
  try {
    const body = file ? await formOf(files) : `${byId("text").value}\n`;
    location.hash = (await (await request(`/solve?${query}`, { method: "POST", body })).json()).id;
  } catch (error) {
    const hints = [...byId("hints").querySelectorAll("[name]")];
    byId("hints").open ||= hints.some((hint) => error.message.includes(`${hint.name}=`));
    history.pushState(null, "", "/"); // or the last job would pass for the answer to this file
    await follow().catch(() => {});
    throw error;
  } finally {
    byId("solve").disabled = false;
  }
}

async function formOf(files) {
  const form = new FormData();
  for (const file of files) form.append("file", new Blob([await contentsOf(file)]), file.name);
  return form;
}

function contentsOf(file) {
  return file.arrayBuffer().catch(() => {
    byId("file").value = "";
    throw new Error(`${file.name} has changed since you chose it. Choose it again.`);
  });
}

async function follow() {
  const mine = ++visit;
  const path = jobPath();
  const shown = {};
  const isCurrent = () => mine === visit;
  clearJob();
  showError(null);
  if (!currentId()) return refreshRecent();
  for (let wait = 0; isCurrent(); wait = POLL_SECONDS) {
    try {
      const job = await (await request(`${path}?view=summary&wait=${wait}`)).json();
      if (!isCurrent()) return;
      showJob(job);
      await refreshCharts(path, job, shown, isCurrent);
      if (job.status !== shown.status) await refreshRecent();
      Object.assign(shown, job);
      if (hasEnded(job)) return await showInFull(path, isCurrent);
    } catch (error) {
      if (!error.mayPass) throw error;
      showError(`${error.message} Trying again…`);
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

// Only the full view tells which jobs are late, and it is too large to poll.
async function showInFull(path, isCurrent) {
  const job = await (await request(path)).json();
  if (isCurrent()) showJob(job);
}

async function refreshCharts(path, job, shown, isCurrent) {
  const standing = (of) => JSON.stringify([of.objective, of.makespan, of.lower_bound, of.status]);
  if (job.makespan === null || standing(job) === standing(shown)) return;
  for (const chart of ["gantt", "convergence"]) {
    const svg = await (await request(`${path}/${chart}.svg`)).text();
    if (isCurrent()) showChart(chart, svg);
  }
}

async function refreshRecent() {
  const page = await (await request(`/jobs?limit=${RECENT_JOBS}`)).json();
  showRecent(page.items, currentId());
}

function download({ target }) {
  const name = target.dataset.file;
  return save(jobPath() + (name && `/${name}`), name || "job.json");
}

function downloadTemplate(event) {
  event.preventDefault(); // a plain link would not send the API key
  return save("/template.xlsx", "template.xlsx");
}

async function save(path, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await request(path)).blob());
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

async function loadExample({ target }) {
  if (!target.value) return;
  byId("text").value = await (await request(`/static/examples/${target.value}`)).text();
  byId("file").value = "";
  keepHintsFor(target.value);
}

function takeFile() {
  byId("text").value = byId("example").value = "";
  keepHintsFor([...byId("file").files].map((file) => file.name).join("/"));
}

function keepHintsFor(name) {
  if (hinted !== null && name !== hinted) {
    for (const hint of byId("hints").querySelectorAll("[name]")) hint.value = "";
  }
  hinted = name;
}

byId("problem").onsubmit = reporting(solve);
byId("example").onchange = reporting(loadExample);
byId("template").onclick = reporting(downloadTemplate);
byId("file").onchange = takeFile;
byId("text").oninput = () => (byId("file").value = byId("example").value = "");
byId("stop").onclick = reporting(() => request(`${jobPath()}/stop`, { method: "POST" }));
for (const button of document.querySelectorAll("[data-file]")) button.onclick = reporting(download);

document.ondragover = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  byId("file").files = event.dataTransfer.files;
  takeFile();
};

window.onhashchange = reporting(follow);
window.onhashchange();
