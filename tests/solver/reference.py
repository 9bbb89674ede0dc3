"""Slow and obvious versions of what the solver computes, written from the contract alone."""

from functools import cache
from itertools import permutations


def setup_time(document, machine, before, after):
    rows = [r for r in document.get("setups", []) if (r["from"], r["to"]) == (before, after)]
    own = [row for row in rows if row.get("machine") == machine]
    general = [row for row in rows if row.get("machine") is None]
    return next((row["duration"] for row in own + general), 0)


def opening(document):
    """At `now`: each job's next step and ready time, each machine's free time and family."""
    now = document.get("now", 0)
    jobs = [(0, max(now, job.get("release", 0))) for job in document["jobs"]]
    machines = [
        (max(now, m.get("available_from", 0)), m.get("family")) for m in document["machines"]
    ]
    started = sorted(
        (op["started"], op["duration"], job, step)
        for job, each in enumerate(document["jobs"])
        for step, op in enumerate(each["operations"])
        if "started" in op
    )
    for start, duration, job, step in started:
        operation = document["jobs"][job]["operations"][step]
        machine = operation["machine"]
        own_family = document["machines"][machine].get("family")
        jobs[job] = step + 1, max(now, start + duration)
        free = max(machines[machine][0], start + duration)
        machines[machine] = free, own_family or operation.get("family")
    return tuple(jobs), tuple(machines), max((s + d for s, d, _, _ in started), default=0)


def advance(document, state, job):
    """Run a job's next operation as early as it can follow all that is placed."""
    jobs, machines, makespan = state
    step, ready = jobs[job]
    operation = document["jobs"][job]["operations"][step]
    machine, family = operation["machine"], operation.get("family")
    free, setting = machines[machine]
    end = max(ready, free + setup_time(document, machine, setting, family)) + operation["duration"]
    return (
        (*jobs[:job], (step + 1, end), *jobs[job + 1 :]),
        (*machines[:machine], (end, family), *machines[machine + 1 :]),
        max(makespan, end),
    )


def makespan_of_turns(document, turns):
    state = opening(document)
    for job in turns:
        state = advance(document, state, job)
    return state[2]


def makespan_of_sequence(document, sequence):
    steps, done = len(document["jobs"][0]["operations"]), opening(document)[0]
    return makespan_of_turns(
        document, [job for job in sequence for _ in range(done[job][0], steps)]
    )


def optimum(document):
    """By trying every order. Started jobs must be listed first, in the order they went in."""
    state, jobs = opening(document), range(len(document["jobs"]))
    if document["type"] == "flow_shop":
        front = [job for job in jobs if state[0][job][0]]
        orders = permutations(job for job in jobs if job not in front)
        return min(makespan_of_sequence(document, [*front, *order]) for order in orders)

    @cache
    def best(state):
        open_jobs = [j for j in jobs if state[0][j][0] < len(document["jobs"][j]["operations"])]
        return min((best(advance(document, state, job)) for job in open_jobs), default=state[2])

    return best(state)
