"""Gives everything in a problem a name that a reader could take for something else."""

from tests.files.coupled_problems import RESOURCE_NAMES

THEMES = [
    ["1.2.24", "3.4.25", "13/01/27", "01/13/27", "2027-03-01", "2027-03-02 06:00", "20270313", "Mar 3", "May 1", "1-2-3", "2027年3月1日"],
    ["1", "2", "3", "4", "0", "007", "1.5", "1,5", "1.234", "1,234", "1e3", "-1", "+1", "46450", "50%", "1 000", "12345678901234567890"],
    ["06:00", "14:00", "6-14", "6h-14h", "06:00-14:00", "6am", "1h 30min", "5 min", "24:00", "PT1H", "round the clock", "closed"],
    ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun", "Mon-Fri", "Mo", "Di", "weekdays", "1-5"],
    ["Total", "total", "Sum", "Subtotal", "Grand total", "Summe", "Average", "合计", "∑", "Total 1"],
    ["All", "all", "ALL", "*", "Alle", "any", "tous", "Usual shifts", "-", "--", "n/a", "NA", "nothing", "none"],
    ["min", "h", "s", "hours", "minutes", "days", "pcs/h", "kg", "Saw (h)", "Press min", "min/pc", "(min)"],
    ["=1+1", "=A1", "+A1", "@x", '="007"', "'007", "#N/A", "#DIV/0!", "#REF!", "Err:502", "###", "TRUE", "FALSE"],
    ["Order", "Machine", "Unit", "From", "To", "Days", "Date", "Time", "Family", "Status", "Count", "Step", "Start", "End", "Operation ID", "Eligible units", "Resource", "Item", "Quantity", "Goal"],
    ["Format", "Goulot plant workbook 2", "Goulot plant workbook 1", "Start", "Time zone", "Time unit", "Overtaking", "Setting", "Value", "figure", "value"],
    ["done", "running", "open", "cancelled", "yes", "no", "x", "Break", "Lunch", "Maintenance", "Holiday", "Setup", "Changeover"],
    ["red", "RED", "Red", "red.", "r ed", "r-ed", "réd", " red", "red ", "ｒｅｄ"],  # noqa: RUF001
    RESOURCE_NAMES,
]  # fmt: skip
_KINDS = {
    "job": ("frozen", "after_jobs"),
    "place": ("machine", "skips", "unit", "eligible_units"),
    "family": ("family", "from_family", "to_family", "initial_family"),
    "resource": ("resource", "substitutes", "resources"),
    "operation": ("after",),
    "attribute": ("name",),
    "value": ("value",),
}
_KIND_OF_FIELD = {field: kind for kind, fields in _KINDS.items() for field in fields}
_KIND_OF_ID = {
    "jobs": "job",
    "machines": "place",
    "units": "place",
    "resources": "resource",
    "operations": "operation",
}


def with_awkward_names(problem, chance):
    """Names of one kind mostly share a theme, since a reader that guesses goes by the majority."""
    counted = {each["id"] for each in problem.get("machines") or () if each.get("count")}
    jobs = {each["id"] for each in problem.get("jobs") or ()}
    pairs = (
        pair for each in problem.get("machines") or () for pair in each.get("changeovers") or ()
    )
    lists_jobs = any(jobs & {pair["from_family"], pair["to_family"]} for pair in pairs)
    usual, pools, given = chance.choice(THEMES), {}, {}

    def pool():
        theme = chance.choice([usual, usual, chance.choice(THEMES), []])
        others = [name for each in THEMES for name in each]
        names = chance.sample(theme, len(theme)) + chance.sample(others, len(others))
        return iter(dict.fromkeys(names))

    def renamed(kind, name):
        machine, slash, number = name.rpartition("/")
        if kind == "place" and machine in counted:
            return f"{renamed(kind, machine)}{slash}{number}"
        if kind == "family" and (name in jobs or lists_jobs):  # A job without a family is its own.
            kind = "job"
        if (kind, name) not in given:
            given[kind, name] = next(pools.get(kind) or pools.setdefault(kind, pool()))
        return given[kind, name]

    def walk(value, field="", owner=""):
        if isinstance(value, dict):
            return {key: walk(each, key, field) for key, each in value.items()}
        if isinstance(value, list):
            return [walk(each, field, owner) for each in value]
        kind = _KIND_OF_ID[owner] if field == "id" else _KIND_OF_FIELD.get(field)
        return renamed(kind, value) if kind and isinstance(value, str) else value

    return walk(problem)
