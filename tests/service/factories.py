"""Problems with dates, shifts, alternative machines and due dates."""

import random

WEEKDAYS = {
    "origin": "2027-10-29T00:00",  # a Friday; the clocks go back on the Sunday
    "timezone": "Europe/Lisbon",
    "unit": "minute",
    "shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "from": "08:00", "to": "16:00"}],
}

# The frame is cut by 12:00, too late for the booth on Friday. It is painted on Monday from 08:00
# to 13:00 and dries for half an hour, so the gate ends at 14:30: 30 minutes late, at weight 3.
GATE = {
    **WEEKDAYS,
    "machines": [
        {"id": "S1", "group": "saw"},
        {
            "id": "S2",
            "group": "saw",
            "downtime": [{"from": "2027-10-29", "to": "2027-10-29T09:00"}],
        },
        {"id": "booth"},
    ],
    "jobs": [
        {
            "id": "frame",
            "operations": [
                {"id": "cut", "machine": "saw", "duration": 240},
                {"id": "paint", "machine": "booth", "duration": 300, "pausable": False, "wait": 30},
            ],
        },
        {
            "id": "bars",
            "due": "2027-10-29",
            "operations": [{"alternatives": [["S1", 120], ["S2", 150]]}],
        },
        {
            "id": "gate",
            "after": ["frame", "bars"],
            "due": "2027-11-01T14:00",
            "weight": 3,
            "operations": [["S1", 60]],
        },
    ],
}


def busy_week(orders=40, machines=8):
    """More work than can be on time. No search of seconds proves it, so it runs until stopped."""
    draw = random.Random(0)

    def operation():
        able = draw.sample(range(machines), 2)
        return {"alternatives": [[machine, draw.randint(20, 200)] for machine in able]}

    jobs = [
        {"due": draw.randint(900, 6000), "operations": [operation() for _ in range(5)]}
        for _ in range(orders)
    ]
    return {**WEEKDAYS, "jobs": jobs}
