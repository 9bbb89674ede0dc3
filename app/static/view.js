// Puts jobs on the page. Whatever a user named is set as text, never as markup.

export const byId = (id) => document.getElementById(id);

const STOP_REASONS = {
  optimal: "proven optimal",
  time_limit: "time is up",
  stall_limit: "no more gains",
  max_iterations: "last generation",
  target: "target reached",
  stopped: "stopped",
};

const OBJECTIVES = {
  makespan: "Makespan",
  tardiness: "Weighted tardiness",
  late_jobs: "Weight of late jobs",
  flow_time: "Weighted flow time",
};

const WAITS = {
  worker: "no worker is up",
  turn: "the workers are busy",
  compiling: "compiling the solver, only this once",
};

export const hasEnded = (job) => !["queued", "running"].includes(job.status);

export function showError(message) {
  byId("error").textContent = message ?? "";
  byId("error").hidden = !message;
}

export function clearJob() {
  byId("job").hidden = true;
  byId("welcome").hidden = false;
  byId("gantt").replaceChildren();
  byId("convergence").replaceChildren();
}

export function showJob(job) {
  byId("job").hidden = false;
  byId("welcome").hidden = true;
  byId("name").textContent = titleOf(job);
  const place = job.queue_position && `place ${job.queue_position}`;
  const note = [place, WAITS[job.waiting_for], STOP_REASONS[job.stop_reason]].filter(Boolean).join(", ");
  byId("status").textContent = note ? `${job.status}: ${note}` : job.status;
  byId("status").className = `status ${job.status}`;
  byId("stop").hidden = hasEnded(job);
  byId("stop").textContent = job.status === "queued" ? "Cancel" : "Stop and keep the best";
  for (const button of document.querySelectorAll("[data-file]")) {
    button.disabled = job.makespan === null;
  }
  byId("figures").replaceChildren(
    ...Object.entries(figuresOf(job)).map(([name, value]) =>
      element("div", element("dt", name), element("dd", value)),
    ),
  );
  byId("warnings").replaceChildren(...job.warnings.map((warning) => element("li", warning)));
  showError(job.error);
}

export function showChart(id, svg) {
  byId(id).replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
}

export function showRecent(jobs, currentId) {
  const items = jobs.map((job) => {
    const outcome = job.status === "succeeded" ? number(objectiveOf(job).value) : job.status;
    const link = element("a", element("span", titleOf(job)), element("span", outcome));
    link.href = `#${job.id}`;
    if (job.id === currentId) link.ariaCurrent = "true";
    return element("li", link);
  });
  byId("recent").replaceChildren(...items);
}

function objectiveOf(job) {
  return job.objective ?? { name: "makespan", value: job.makespan, lower_bound: job.lower_bound };
}

function figuresOf(job) {
  const { name, value, lower_bound } = objectiveOf(job);
  if (value === null) return {};
  const figures = { [OBJECTIVES[name]]: number(value), "Lower bound": number(lower_bound) };
  if (name === "makespan") figures.Gap = `${(100 * job.gap).toFixed(2)} %`;
  if (job.completions?.some((each) => "due" in each)) {
    const late = job.completions.filter((each) => each.tardiness > 0);
    figures["Late jobs"] = `${number(late.length)} of ${number(job.completions.length)}`;
  }
  if (job.makespan_at) figures.Ends = wallTime(job.makespan_at);
  else figures.Makespan = number(job.makespan);
  return { ...figures, Seconds: number(secondsOf(job), 2) };
}

// As the factory's clocks show it, wherever the browser is.
function wallTime(text) {
  const day = new Date(text.slice(0, 10)).toLocaleDateString("en", { weekday: "short", timeZone: "UTC" });
  return `${day} ${text.slice(0, 10)} ${text.slice(11, 16)}`;
}

function titleOf(job) {
  const time = new Date(job.created_at).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return job.name || `${job.type === "flow_shop" ? "Flow" : "Job"} shop, ${time}`;
}

function secondsOf(job) {
  if (job.status !== "running" || job.attempts > 1) return job.solve_seconds;
  const elapsed = Math.floor((Date.now() - new Date(job.started_at)) / 1000);
  return Math.min(Math.max(elapsed, 0), job.options.time_limit);
}

function number(value, maximumFractionDigits = 6) {
  return value === null ? "–" : value.toLocaleString("en", { maximumFractionDigits });
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}
