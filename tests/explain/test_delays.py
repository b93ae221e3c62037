import goulot


def test_a_late_job_says_why():
    machines = [{"id": "saw", "transfer_time": 3}, {"id": "paint", "default_changeover_time": 9}]
    jobs = [
        {"id": "A", "processing_times": [5, 20]},
        {"id": "B", "processing_times": [4, 6], "due": 15},
    ]
    late = goulot.evaluate({"machines": machines, "jobs": jobs}, ["A", "B"]).jobs[1]
    assert (late.end, late.earliest_end) == (43, 13)
    assert [(each.cause, each.machine, each.time) for each in late.delays] == [
        ("load", "paint", 16),
        ("changeovers", "paint", 9),
        ("load", "saw", 5),
        ("transfer", "saw", 3),
    ]
