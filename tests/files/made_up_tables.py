"""Seeded tables whose columns are drawn from all that an export may have, sensible or not."""

import csv
import io
import random

MACHINES = ["Saw", "Mill", "CNC 1", "CNC 2", "Load", "Oven", "Paint"]
ORDER_FACTS = {
    "Customer": ["Acme", "Brandt", "Cole"], "Due": [300, 900, 1500], "Due date": ["2027-03-13", "2027-03-20"],
    "Order date": ["2027-01-13", "2027-01-20"], "Material available": ["2027-03-02", ""], "Release": [0, 60],
    "Family": ["red", "blue", "Red"], "Colour": ["white", "grey"], "Priority": ["High", "Low"], "Weight": [1, 2, 3],
    "Qty": [10, 25, 400], "Item": ["stool", "shelf", "leg"], "Status": ["Open", "Open", "Done"],
    "Description": ["Rush job", "As drawn", ""], "Parent order": ["W1", "", ""], "Predecessor": ["W0", "W0, W1", "", ""],
    "Tool": ["T1", "T2", ""], "Operators": [1, 2], "Operator": ["Ann", "Bob"], "Price": [12.5, 99.9],
    "Length (m)": [100, 250], "Batch size": [5, 10], "Hinta": [7, 19], "": ["", "note"],
}  # fmt: skip
STEP_FACTS = {
    "Setup": [0, 5], "Setup hours per lot": [0.5, 1], "Cleanup": [0, 2], "Efficiency": [80, 100],
    "Operation": ["Cut", "Form", "Check"], "Operation No": [10, 20, 30, 40], "Component": ["leg", "screw"],
    "Alternative Work Centers": ["", "", "CNC 2"], "Waits for": ["", "Saw", 10], "Fixed Time": ["Yes", "No"],
    "Mould": ["T1", "T2"], "Oven capacity": [4], "Time unit": ["min", "h"], "Move time": [0, 15],
    "Work center description": ["Hall 1"], "Real Duration": [0, 7],
}  # fmt: skip
TIMES = [
    "Duration",
    "Duration (min)",
    "Run time",
    "Time per piece",
    "Units per hour",
    "op_hours",
    "Kesto",
]


def table(seed):
    """Its rows, with the headings first."""
    chance = random.Random(seed)
    facts = chance.sample(list(ORDER_FACTS), chance.randint(0, 4))
    orders = [
        [f"W{number}", *(chance.choice(ORDER_FACTS[name]) for name in facts)]
        for number in range(chance.randint(2, 7))
    ]
    headings = [chance.choice(["Order", "Order", "Job", "ID", "ProdOrderNbr"]), *facts]
    rows = _wide(headings, orders, chance) if seed % 2 else _long(headings, orders, chance)
    if chance.random() < 0.2:
        places = chance.sample(range(len(rows[0])), len(rows[0]))
        rows = [[row[at] for at in places] for row in rows]
    return rows


def _wide(headings, orders, chance):
    unit = chance.choice(["", "", " (min)", " (h)", " (min/pc)", " time"])
    names = [name + unit for name in chance.sample(MACHINES, chance.randint(1, 4))]
    cells = [*range(3, 60), "", "-"]
    return [headings + names, *(order + [chance.choice(cells) for _ in names] for order in orders)]


def _long(headings, orders, chance):
    facts, is_a_line = chance.sample(list(STEP_FACTS), chance.randint(0, 3)), chance.random() < 0.6
    steps = ["Step"] * (chance.random() < 0.6)
    rows = [
        [
            *headings,
            *steps,
            chance.choice(["Machine", "Work Center", "WorkCtr"]),
            chance.choice(TIMES),
            *facts,
        ]
    ]
    for order in orders:
        route = chance.sample(MACHINES, chance.randint(1, 4))
        route = (
            sorted(route, key=MACHINES.index)
            if is_a_line
            else route + route[: chance.randint(0, 1)]
        )
        for number, machine in enumerate(route, 1):
            step = 10 * (number if is_a_line else chance.choice([number, number, number - 1]))
            own = [chance.choice(STEP_FACTS[name]) for name in facts]
            rows.append([*order, *[step] * len(steps), machine, chance.randint(1, 90), *own])
    return rows


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()
