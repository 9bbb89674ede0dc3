// Follows one job to its end, and keeps the board up to date with it.

import { getJson, jobPath, request, save } from "../api.js";
import { byId, figures, items, reporting, showErrors } from "../dom.js";
import { counted, number, OBJECTIVES, statusOf, titleOf } from "../words.js";
import { clearBoard, showPlan } from "./board.js";
import { Plan } from "./plan.js";

const POLL_SECONDS = 0.5;
const RETRY_MILLISECONDS = 2000;
const LEISURE = 3; // a running job's plan is fetched for at most one part in so many of the time
const FEW_WARNINGS = 2; // more are folded away, as they would push the plan out of view
const REPAIRED = "The initial schedule is partial or out of date"; // as it is in every re-plan

let visit = null; // what is known of the job on show

const hasEnded = (job) => !["queued", "running"].includes(job.status);

export function leaveJob() {
  visit = null;
  document.title = "HPTS";
  byId("job").hidden = true;
  clearBoard();
}

export async function followJob(id) {
  const mine = (visit = { job: null, standing: null, dueAt: 0 });
  for (let wait = 0; mine === visit; wait = POLL_SECONDS) {
    try {
      const job = await getJson(`${jobPath(id)}?view=summary&wait=${wait}`);
      if (mine !== visit) return;
      await refreshPlan(mine, job);
      if (mine === visit) showJob((mine.job = job));
      if (hasEnded(job)) return;
    } catch (error) {
      if (!error.mayPass) throw error;
      showErrors([`${error.message} Trying again…`]);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

async function refreshPlan(mine, job) {
  const standing = JSON.stringify([job.objective, job.makespan, job.changes, job.status]);
  const began = performance.now();
  if (job.makespan === null || standing === mine.standing) return;
  if (!hasEnded(job) && began < mine.dueAt) return;
  if (!mine.job) showJob({ ...job, status: "loading", stop_reason: null });
  if (mine.earlier === undefined) mine.earlier = job.parent && (await earlierPlan(job.parent));
  const plan = new Plan(await getJson(`board/${job.id}`), job, mine.earlier);
  const chart = await (await request(`${jobPath(job.id)}/convergence.svg`)).text();
  if (mine !== visit) return;
  showPlan(plan);
  byId("convergence").replaceChildren(
    new DOMParser().parseFromString(chart, "image/svg+xml").documentElement,
  );
  Object.assign(mine, { standing, dueAt: began + LEISURE * (performance.now() - began) });
}

// A job outlives its parent.
async function earlierPlan(id) {
  try {
    return new Plan(await getJson(`board/${id}`), await getJson(`${jobPath(id)}?view=summary`));
  } catch (error) {
    if (error.status === 404) return null;
    throw error;
  }
}

function showJob(job) {
  const isArriving = byId("job").hidden;
  const hasPlan = job.makespan !== null && job.status !== "loading";
  const isBusy = ["queued", "running"].includes(job.status);
  byId("job").hidden = false;
  byId("name").textContent = titleOf(job);
  document.title = `${titleOf(job)} · HPTS`;
  if (isArriving) byId("name").focus();
  if (byId("status").textContent !== statusOf(job)) byId("status").textContent = statusOf(job);
  byId("status").className = `status ${job.status}`;
  byId("stop").hidden = !isBusy;
  byId("stop").textContent = job.status === "queued" ? "Cancel" : "Stop and keep the best";
  byId("change").hidden = isBusy || !hasPlan;
  byId("waiting").hidden = hasPlan || (!isBusy && job.status !== "loading");
  for (const button of document.querySelectorAll("[data-file], #print")) button.disabled = !hasPlan;
  byId("figures").replaceChildren(...figures(job.objective ? figuresOf(job) : []));
  showWarnings(
    job.warnings.filter((text) => !(job.parent && text.startsWith(REPAIRED))),
    isArriving,
  );
  showErrors(job.error ? [job.error] : []);
}

function showWarnings(warnings, isArriving) {
  const isNews = isArriving || byId("warned").hidden;
  byId("warned").hidden = !warnings.length;
  byId("warned").firstElementChild.textContent = `${counted(warnings.length, "warning")} about this plan`;
  if (isNews) byId("warned").open = warnings.length <= FEW_WARNINGS;
  byId("warnings").replaceChildren(...items(warnings));
}

function figuresOf({ objective: { name, value, lower_bound }, solve_seconds }) {
  return [
    [OBJECTIVES[name].figure, number(value)],
    ["Lower bound", number(lower_bound)],
    ["Gap", `${number(value && (100 * (value - lower_bound)) / value, 2)} %`],
    ["Seconds", number(solve_seconds, 2)],
  ];
}

function download({ target }) {
  const { job } = visit;
  const file = target.dataset.file;
  const made = new Date(job.created_at).toLocaleString("sv").slice(0, 16).replace(":", ".");
  const title =
    titleOf(job)
      .replace(/[^\p{L}\p{N}._-]+/gu, " ")
      .trim()
      .slice(0, 80) || "Plan";
  const path = jobPath(job.id) + (file === "job.json" ? "" : `/${file}`);
  return save(path, `${title} ${made}.${file.split(".")[1]}`);
}

byId("stop").onclick = reporting(() =>
  request(`${jobPath(location.hash.slice(1))}/stop`, { method: "POST" }),
);
for (const button of document.querySelectorAll("[data-file]")) button.onclick = reporting(download);
