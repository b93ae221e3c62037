"""Worked cases. Each expected time was worked out from the rules, not by the product."""

import pytest

import goulot
from goulot.flow.heuristics import neh
from tests.plants import plant
from tests.simulator import DAYS, Simulator

MONDAY = "2027-03-01T06:00"


def shift(start, end, days=DAYS):
    return {"days": days, "start": start, "end": end}


def on_shifts(times, *shifts, start=MONDAY, closed=(), **fields):
    calendar = {"shifts": list(shifts), "closed_dates": list(closed)}
    place = {"start": start, "time_zone": "Europe/Paris"}
    return {"processing_times": times, "calendar": calendar, **place, **fields}


def bars(problem):
    """In the order as given."""
    jobs = [f"J{number + 1}" for number in range(len(problem["processing_times"]))]
    gantt = goulot.evaluate(problem, jobs).gantt
    return [f"{bar.start_at:%a %H:%M}-{bar.end_at:%a %H:%M}" for bar in gantt]


@pytest.mark.parametrize(
    ("start", "hours", "end"),
    [
        ("2027-03-27T22:00", 7, "2027-03-28T06:00:00+02:00"),
        ("2027-10-30T22:00", 9, "2027-10-31T06:00:00+01:00"),
    ],
)
def test_a_night_shift_is_an_hour_shorter_or_longer_when_the_clocks_change(start, hours, end):
    problem = on_shifts([[hours + 1]], shift("22:00", "06:00"), start=start, time_unit="hours")
    night, next_night = goulot.solve(problem).gantt
    assert (night.end, night.end_at.isoformat()) == (hours, end)
    assert (next_night.start, next_night.end) == (hours + 16, hours + 17)


@pytest.mark.parametrize(
    ("day", "begins"), [("03-28", "03:30:00+02:00"), ("10-31", "02:30:00+02:00")]
)
def test_a_shift_change_that_the_clocks_skip_or_repeat_has_the_earlier_offset(day, begins):
    problem = on_shifts([[1]], shift("02:30", "10:00"), start=f"2027-{day}T00:00")
    assert goulot.solve(problem).jobs[0].start_at.isoformat() == f"2027-{day}T{begins}"


def test_the_night_shift_from_before_the_start_is_still_running():
    problem = on_shifts([[300]], shift("22:00", "06:00", ["sun", "mon"]), start="2027-03-01T04:00")
    assert bars(problem) == ["Mon 04:00-Mon 06:00", "Mon 22:00-Tue 01:00"]


def test_a_short_friday():
    week = shift("06:00", "14:00", DAYS[:4]), shift("06:00", "11:00", ["fri"])
    assert bars(on_shifts([[360]], *week, start="2027-03-05T06:00")) == [
        "Fri 06:00-Fri 11:00",
        "Mon 06:00-Mon 07:00",
    ]


def test_no_shift_starts_on_a_closed_date():
    problem = on_shifts(
        [[540]], shift("22:00", "06:00"), closed=["2027-03-02"], start="2027-03-01T12:00"
    )
    assert bars(problem) == ["Mon 22:00-Tue 06:00", "Wed 22:00-Wed 23:00"]


def test_an_operation_may_end_exactly_with_its_shift():
    assert bars(on_shifts([[480], [10]], shift("06:00", "14:00"))) == [
        "Mon 06:00-Mon 14:00",
        "Tue 06:00-Tue 06:10",
    ]


def test_an_operation_of_no_length_is_done_at_once_even_in_a_break():
    machines = [{"id": "A", "transfer_time": 30}, {"id": "B"}]
    problem = on_shifts([[480, 0]], shift("06:00", "14:00"), machines=machines)
    assert bars(problem) == ["Mon 06:00-Mon 14:00", "Mon 14:30-Mon 14:30"]


def test_overlapping_shifts_and_downtimes_merge():
    downtimes = [{"start": 60, "end": 120}, {"start": 90, "end": 180}, {"start": 180, "end": 240}]
    shifts = shift("06:00", "14:00"), shift("12:00", "18:00"), shift("18:00", "24:00")
    problem = on_shifts([[900]], *shifts, machines=[{"id": "A", "downtimes": downtimes}])
    assert bars(problem) == ["Mon 06:00-Mon 07:00", "Mon 10:00-Tue 00:00"]


def test_a_job_overtakes_by_skipping_a_machine_but_not_with_a_zero():
    def end_of_second(**skips):
        jobs = [
            {"id": 1, "processing_times": [1, 50]},
            {"id": 2, "processing_times": [1, 0], **skips},
        ]
        schedule = goulot.evaluate({"jobs": jobs}, ["1", "2"])
        return schedule.jobs[1].end, schedule.makespan

    assert end_of_second(skips=["M2"]) == (2, 51)
    assert end_of_second() == (51, 51)


def test_a_release_before_the_start_is_now_and_a_due_date_before_it_is_late():
    job = {
        "id": "A",
        "processing_times": [10],
        "release_at": "2027-02-01T00:00",
        "due_at": "2027-03-01T05:00",
    }
    schedule = goulot.solve({"jobs": [job], "start": MONDAY, "time_zone": "Europe/Paris"})
    assert (schedule.total_flow_time, schedule.total_tardiness, schedule.late_jobs) == (
        10,
        70,
        ["A"],
    )


def test_instants_stay_exact_where_the_unit_has_no_decimal_for_them():
    problem = on_shifts(
        [[1]], shift("06:20", "06:40"), time_unit="hours", start="2027-03-01T06:00:00.000001"
    )
    schedule = goulot.solve(problem)
    assert (schedule.end_at.isoformat(), schedule.makespan) == (
        "2027-03-03T06:40:00+01:00",
        48.666667,
    )


def test_far_dates_and_huge_weights_do_not_overflow():
    jobs = [
        {"id": "A", "processing_times": [10**8], "due_at": "9999-12-31T23:59", "weight": 10**9},
        {"id": "B", "processing_times": [0.000001], "due": 1e300, "weight": 0.000001},
    ]
    machines = [{"id": "M", "downtimes": [{"start": 1e200, "end": 1e300}]}]
    problem = {"jobs": jobs, "machines": machines, "start": MONDAY, "time_zone": "Europe/Paris"}
    schedule = goulot.solve(
        problem, objective="total_flow_time", method="optimize", max_iterations=9
    )
    assert (schedule.total_flow_time, schedule.late_jobs) == (pytest.approx(1e17), [])


def test_a_lightly_loaded_machine_on_one_shift_limits_the_line():
    machines = [{"id": "mill", "calendar": {"shifts": [shift("00:00", "00:00")]}}, {"id": "paint"}]
    problem = on_shifts([[300, 170]] * 12, shift("06:00", "14:00"), machines=machines)
    report = goulot.bottlenecks(problem)
    assert (report.bottleneck.machine, report.machines[0].id) == ("mill", "paint")
    paint = report.machines[0]
    assert paint.utilization > 0.8
    assert paint.saved_without_breaks == report.makespan - (12 * 300 + 170)


def test_frozen_jobs_move_to_the_front_of_an_initial_sequence_with_a_warning():
    problem = {"processing_times": [[1, 9], [9, 1]], "frozen": ["J2"]}
    schedule = goulot.solve(problem, method="optimize", initial_sequence=["J1", "J2"])
    assert (schedule.sequence, schedule.proven_optimal) == (["J2", "J1"], True)
    assert "frozen" in schedule.warnings[0]


def test_neh_says_when_a_large_line_shortens_its_reach(monkeypatch):
    monkeypatch.setattr(neh, "_MOST_OPERATIONS", 1)
    problem = plant(3, jobs=(40, 40))
    schedule = goulot.solve(problem, method="neh", objective="total_tardiness")
    assert "only the last 16 positions" in schedule.warnings[-1]
    assert (
        schedule.objective_value == Simulator(problem).values(schedule.sequence)["total_tardiness"]
    )


def one_job(machine=(), **fields):
    job = {key: fields.pop(key) for key in list(fields) if key in goulot.Job.model_fields}
    machines = [{"id": "saw", **dict(machine)}, {"id": "mill"}]
    return {
        "jobs": [{"id": "A", "processing_times": [5, 5], **job}],
        "machines": machines,
        **fields,
    }


PARIS = {"start": MONDAY, "time_zone": "Europe/Paris"}
DAY_SHIFT = {"shifts": [shift("06:00", "14:00")]}
TWICE = [{"from_family": "a", "to_family": "b", "time": time} for time in (1, 2)]


@pytest.mark.parametrize(
    ("problem", "pointer", "message"),
    [
        (one_job(calendar={"shifts": []}, **PARIS), "calendar/shifts", "no working time"),
        (on_shifts([[1]], shift("06:00", "14:00", [])), "calendar/shifts/0/days", "not be empty"),
        (on_shifts([[1]], shift("6h", "14:00")), "calendar/shifts/0/start", "like 06:00"),
        (on_shifts([[500]], shift("06:00", "06:01", ["mon"])), "", "5 years from start"),
        (one_job({"downtimes": [{"start": 0, "end": 1e300}]}), "", "does not fit the horizon"),
        (one_job(release=1e10, **PARIS), "", "the year 9998"),
        (one_job(due=-1e300), "", "too large"),
        (one_job(calendar=DAY_SHIFT, time_zone="UTC"), "calendar", "needs the problem's start"),
        (one_job({"calendar": DAY_SHIFT}, start=f"{MONDAY}Z"), "machines/0/calendar", "time_zone"),
        (one_job(due_at=f"{MONDAY}Z"), "jobs/0/due_at", "needs the problem's start"),
        (one_job(due_at=MONDAY, start=f"{MONDAY}Z"), "jobs/0/due_at", "has no offset"),
        (one_job(start=MONDAY), "start", "has no offset"),
        (one_job(start=1800000000), "start", "write it like"),
        (one_job(due_at="2027-03-02", **PARIS), "jobs/0/due_at", "write it like"),
        (one_job(due_at="2027-10-31T02:30", **PARIS), "jobs/0/due_at", "skip or repeat"),
        (one_job(due=0, due_at=MONDAY, **PARIS), "jobs/0/due_at", "both due and due_at"),
        (one_job(time_zone="europe/paris"), "time_zone", "did you mean 'Europe/Paris'"),
        (one_job(frozen=["B"]), "frozen/0", "unknown job 'B'"),
        (one_job(skips=["Saw"]), "jobs/0/skips/0", "did you mean 'saw'"),
        (one_job(skips=["saw"]), "jobs/0/processing_times/0", "must be 0, not 5"),
        (one_job(skips=["saw", "mill"], processing_times=[0, 0]), "jobs/0/skips", "every machine"),
        (one_job({"changeovers": TWICE}), "machines/0/changeovers/1", "two times"),
        (one_job({"downtimes": [{"start": 5}]}), "machines/0/downtimes/0", "start and end"),
        (one_job({"downtimes": [{"start": 5, "end": 1}]}), "machines/0/downtimes/0", "before"),
    ],
)
def test_a_problem_that_cannot_be_planned_is_refused_with_its_cause(
    http, problem, pointer, message
):
    response = http.post("/v1/solve", json={"problem": problem})
    assert response.status_code == 422
    fault = response.json()["errors"][0]
    assert fault["pointer"] == f"/problem/{pointer}".rstrip("/")
    assert message in fault["message"]


def test_a_sequence_to_evaluate_must_begin_with_the_frozen_jobs():
    with pytest.raises(goulot.InvalidInputError, match="begin with the frozen jobs: J2"):
        goulot.evaluate({"processing_times": [[1], [2]], "frozen": ["J2"]}, ["J1", "J2"])


def test_the_client_sends_and_reads_dates(server):
    problem = plant(5)
    with goulot.Client(server.url) as client:
        assert client.solve(problem).gantt == goulot.solve(problem).gantt


def test_a_start_with_microseconds_suits_a_long_line_and_a_late_release():
    job = {"id": "a", "processing_times": [1] * 500, "release_at": "2027-07-01T00:00:00Z"}
    schedule = goulot.solve({"start": "2027-03-01T06:00:00.123457Z", "jobs": [job]})
    assert schedule.end_at.isoformat() == "2027-07-01T08:20:00+00:00"


def test_a_calendar_that_machines_share_is_counted_once():
    periods = (shift(f"{hour:02}:00", f"{hour + 1:02}:45") for hour in range(6, 22, 2))
    assert goulot.solve(on_shifts([[1] * 500], *periods)).makespan == 500 + 4 * 15


def test_a_changeover_from_an_unknown_family_gives_a_warning():
    listed = [{"from_family": "rde", "to_family": "A", "time": 30}]
    assert "no job has: rde" in goulot.solve(one_job({"changeovers": listed})).warnings[0]


def test_a_little_is_never_shown_as_nothing():
    assert goulot.solve(one_job(weight=1e-6, processing_times=[0.1, 0])).total_flow_time == 1e-7
    late = one_job(start="2027-03-01T00:00Z", due_at="2027-03-01T09:59:59.999Z", time_unit="hours")
    assert goulot.solve(late).jobs[0].tardiness == pytest.approx(1 / 3_600_000)
