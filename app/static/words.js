// The planner's words for what the API says.

export const OBJECTIVES = {
  tardiness: { aim: "Due dates: the least lateness", figure: "Weighted tardiness" },
  late_jobs: { aim: "Due dates: the fewest late orders", figure: "Weight of late orders" },
  makespan: { aim: "The earliest end of all work", figure: "Makespan" },
  flow_time: { aim: "The shortest lead times", figure: "Weighted flow time" },
};

const STOP_REASONS = {
  optimal: "proven optimal",
  time_limit: "time is up",
  stall_limit: "no more gains",
  max_iterations: "last generation",
  target: "target reached",
  stopped: "stopped",
};

const WAITS = {
  worker: "no worker is up",
  turn: "the workers are busy",
  compiling: "compiling the solver, only this once",
};

const formats = new Map();

export function number(value, maximumFractionDigits = 6) {
  if (!formats.has(maximumFractionDigits)) {
    formats.set(maximumFractionDigits, new Intl.NumberFormat("en", { maximumFractionDigits }));
  }
  return formats.get(maximumFractionDigits).format(value);
}

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export const titleOf = (job) => job.name || (job.type === "flow_shop" ? "Flow shop" : "Job shop");

export function statusOf(job) {
  const place = job.queue_position && `place ${job.queue_position}`;
  const notes = [place, WAITS[job.waiting_for], STOP_REASONS[job.stop_reason]].filter(Boolean);
  return notes.length ? `${job.status}: ${notes.join(", ")}` : job.status;
}

export function described(metadata) {
  const filled = Object.entries(metadata ?? {}).filter(([, value]) => value !== null && value !== "");
  return filled.map(([name, value]) => `${name}: ${value}`).join(" · ");
}
