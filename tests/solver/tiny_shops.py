"""Shops for property tests, small enough for brute force."""

from hypothesis import strategies as st

FAMILIES = ["red", "white", "blue"]


@st.composite
def shops(draw, shop_type, *, live=False, jobs=4, steps=3, longest=None):
    """Zeros, revisits and unequal jobs; if `live`, any mix of the live shop's fields too."""
    longest = longest or draw(st.sampled_from([3, 20, 40_000, 10**10]))
    times = st.just(0) | st.integers(0, longest) | st.integers(longest // 2, longest)
    machines = list(range(draw(st.integers(1, steps))))
    routes = st.lists(st.sampled_from(machines), min_size=1, max_size=steps)
    if shop_type == "flow_shop":
        routes = st.just(draw(st.permutations(machines)))
    document = {
        "type": shop_type,
        "machines": [{"id": machine} for machine in machines],
        "jobs": [
            {
                "id": job,
                "operations": [{"machine": m, "duration": draw(times)} for m in draw(routes)],
            }
            for job in range(draw(st.integers(1, jobs) | st.just(jobs)))
        ],
    }
    for add in (_releases, _busy_machines, _setups, _started) if live else ():
        if draw(st.booleans()):
            add(draw, document, times)
    return document


def _releases(draw, document, times):
    for job in document["jobs"]:
        job["release"] = draw(times)


def _busy_machines(draw, document, times):
    for machine in document["machines"]:
        machine["available_from"] = draw(times)


def _setups(draw, document, times):
    family = st.sampled_from([*FAMILIES, None])
    for machine in document["machines"]:
        machine["family"] = draw(family)
    for job in document["jobs"]:
        for operation in job["operations"]:
            operation["family"] = draw(family)
    document["setups"] = [
        {"machine": machine, "from": before, "to": after, "duration": draw(times)}
        for machine in (None, 0)
        for before in FAMILIES
        for after in FAMILIES
        if machine is None or draw(st.booleans())
    ]


def _started(draw, document, times):
    """Run the jobs in their listed order, and mark what has begun by `now`."""
    document["now"] = now = draw(times)
    free = {}
    for job in document["jobs"][: draw(st.integers(0, len(document["jobs"])))]:
        ready = job.get("release", 0)
        for operation in job["operations"]:
            start = max(ready, free.get(operation["machine"], 0))
            ready = free[operation["machine"]] = start + operation["duration"]
            if start <= now:
                operation["started"] = start
