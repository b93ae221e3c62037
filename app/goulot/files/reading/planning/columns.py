"""The fixed names of sheets and columns. The writer and the reader share them."""

PLAN, GOALS, PINNED = "Plan", "Goals", "Pinned"

OF_A_PIN = {"Order": "job", "Step": "step", "Operation ID": "id"}
OF_A_RECORD = OF_A_PIN | {
    "Machine": "machine",
    "Unit": "unit",
    "Start": "start",
    "End": "end",
    "Position": "position",
    "Batch": "batch",
    "Resources": "resources",
    "Dispatch order": "dispatch_order",
}
"""Each heading with its field. A record's other fields follow from these, and no request uses
them."""
GOAL = "Goal"
REMARKS, OF_A_REMARK = "Remarks", ("Name", "Value")
