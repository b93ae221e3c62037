"""Proposes a mapping for the sheets of a workbook, or for text tables that stand in for them."""

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import choice, doubt, unreadable
from goulot.files.reading.context import Reading, Sheet, some
from goulot.files.reading.detection.finding import IS_A_PLAN, is_a_plan
from goulot.files.reading.detection.joins import times_in
from goulot.files.reading.detection.key_columns import repeats
from goulot.files.reading.detection.side_tables import as_links, as_resources
from goulot.files.reading.detection.work import Work, stated_table
from goulot.files.reading.detection.work_sheets import Sheets, tried, work_among
from goulot.files.reading.mapping.edits import sheet_roles
from goulot.files.reading.mapping.model import OF_THE_WORK, Mapping, TableMapping
from goulot.files.reading.plant.book import KINDS, PlantBook, has_data, ignoring
from goulot.files.reading.plant.kinds import is_only_shifts, kind_of
from goulot.files.reading.plant.machines import listed_machines
from goulot.files.reading.tables.table import Table
from goulot.files.reading.vocabulary import NAMES_ANYTHING, named_kind
from goulot.schemas.wording import shown


def proposed_mapping(sheets: list[Sheet], reading: Reading) -> Mapping:
    """The options steer it, and each guess that could change the plan becomes a doubt."""
    return _Proposal(sheets, reading).mapping()


class _Proposal:
    def __init__(self, sheets: list[Sheet], reading: Reading) -> None:
        self._sheets, self._reading = sheets, reading
        self._given = sheet_roles(sheets, reading)
        self._kinds = {sheet: self._given.get(sheet) or self._kind_of(sheet) for sheet in sheets}
        self._in_use = [s for s in sheets if s.rows and (s in self._given or not s.hidden)]
        reading.guessed_sheets = set(sheets) - self._given.keys()

    def mapping(self) -> Mapping:
        reading = self._reading
        PlantBook({s: str(self._kinds[s]) for s in self._in_use}, reading).settings()
        for sheet in (s for s in self._in_use if reading.is_exact and self._kinds[s] == "machines"):
            with (aside := reading.aside()).within(sheet):
                reading.listed_machines = {each["id"] for each in listed_machines(aside)}
        groups = self._work_sheets()
        self._refuse_other_tables(groups[0][0])
        work = self._work(groups)
        taken = {sheet for group in groups for sheet in group}
        others = [
            self._other(s, work.table) for s in self._sheets if self._counts(s) and s not in taken
        ]
        work.doubt_the_rest()
        self._tell_of_unread(
            [each.sheet for each in others if each.holds == "ignore"], groups[0][0]
        )
        return Mapping(table=[*work.stated(), *others])

    def _counts(self, sheet: Sheet) -> bool:
        """Headings alone do not show what a sheet is for, unless it is one of hours or dates."""
        is_plain = sheet in self._given or self._kinds[sheet] not in (None, "machines")
        return len(sheet.rows) > (not is_plain)

    def _kind_of(self, sheet: Sheet) -> str | None:
        if len(self._sheets) == 1 or not sheet.rows:
            return None
        with (aside := self._reading.aside()).within(sheet):
            kind = kind_of(aside)
        # A sheet with the machine of each operation is called like a list of machines.
        table = (
            tried(sheet, self._reading)
            if kind == "machines" and not self._reading.is_exact
            else None
        )
        jobs = [c for c in table.all("job", "item") if c.rank < NAMES_ANYTHING] if table else []
        is_by_job = table and any(
            table.all("step", "operation_id") or repeats(table, c) for c in jobs
        )
        return None if is_by_job else kind

    def _work_sheets(self) -> list[Sheets]:
        shown_ones = [sheet for sheet in self._in_use if sheet not in self._given]
        open_ones = [sheet for sheet in shown_ones if not self._kinds[sheet]]
        open_ones += [sheet for sheet in shown_ones if self._names_the_machines(sheet, open_ones)]
        orders, routings = (
            next((sheet for sheet, own in reversed(self._given.items()) if own == role), None)
            for role in OF_THE_WORK
        )
        candidates = [*filter(None, (orders, routings)), *open_ones] or shown_ones or self._sheets
        return work_among(candidates, orders, routings, self._reading)

    def _names_the_machines(self, sheet: Sheet, others: list[Sheet]) -> bool:
        """A sheet of numbered operations looks like their details, but may have the machines that
        another sheet's times for those numbers lack."""
        if self._kinds[sheet] != "operations" or self._reading.is_exact:
            return False
        tables = filter(None, (tried(other, self._reading) for other in others))
        return any(each.all("operation_id") and not each.all("machine") for each in tables)

    def _refuse_other_tables(self, orders: Sheet) -> None:
        with (aside := self._reading.aside()).within(orders):
            if not aside.options.column and is_only_shifts(aside):
                raise unreadable("this is a table of shifts; send it together with the orders")
        is_a_summary = orders.rows[:1] and orders.rows[0].filled == ["figure", "value"]
        if is_a_plan(orders.rows) or (
            is_a_summary and any(is_a_plan(s.rows) for s in self._sheets)
        ):
            raise unreadable(IS_A_PLAN)

    def _work(self, groups: list[Sheets]) -> Work:
        reading, first = self._reading, groups[0][0]
        if first.name:
            others = f"; the option sheet picks one of {some(reading.sheet_names)}"
            reading.note(
                f"Read the sheet {shown(first.name)}{others * reading.has_several_sheets}."
            )
        try:
            return Work(groups, reading)
        except InvalidInputError as error:
            taken = {sheet for group in groups for sheet in group}
            spare = [
                s for s in self._sheets if not self._kinds[s] and s not in taken and has_data(s)
            ]
            names = [sheet.name for sheet in spare if self._could_be_orders(sheet)]
            if names and not reading.options.sheet and error.code != "invalid_request":
                error.doubts.append(doubt("the orders may be on another sheet", "sheet", names))
            raise

    def _could_be_orders(self, sheet: Sheet) -> bool:
        table = tried(sheet, self._reading)
        return bool(table and (times_in(table) or table.all("item")))

    def _other(self, sheet: Sheet, work: Table) -> TableMapping:
        reading, kind, given = self._reading, self._kinds[sheet], self._given.get(sheet)
        is_open = not given and sheet in self._in_use and not reading.is_exact
        is_open = is_open and kind in (None, "machines", "shifts")
        if (is_open or given in ("links", "resources")) and (table := tried(sheet, reading)):
            if given != "resources" and as_links(table, work, reading, is_given=bool(given)):
                return self._read_as("links", sheet, table)
            if given != "links" and as_resources(table, work):
                return self._read_as("resources", sheet, table)
        if given in ("links", "resources"):
            needs = (
                "two columns that name orders"
                if given == "links"
                else "a name and a count in each row"
            )
            raise unreadable(f"the sheet {shown(sheet.name)} of {given} needs {needs}")
        is_read = kind in KINDS and sheet in self._in_use
        return TableMapping(sheet=sheet.name, holds=str(kind) if is_read else "ignore")

    def _read_as(self, kind: str, sheet: Sheet, table: Table) -> TableMapping:
        self._reading.note(f"Read the sheet {shown(sheet.name)} as {kind}.")
        return stated_table(table, sheet.name, kind)

    def _tell_of_unread(self, names: list[str | None], orders: Sheet) -> None:
        reading = self._reading
        unread = [sheet for sheet in self._sheets if sheet.name in names]
        for sheet in unread:
            kind = self._kinds[sheet]
            is_settled = sheet in self._given or (
                not kind and (sheet.hidden or orders in self._given)
            )
            if not is_settled and len(sheet.rows) > 1 and (kind or has_data(sheet)):
                roles = [kind] if kind else self._likely_kinds(sheet)
                choices = (choice(f"it holds the {role}", f"{role}={sheet.name}") for role in roles)
                cause = f"the {'hidden ' * sheet.hidden}sheet {shown(sheet.name)} was not read"
                reading.doubt(cause, "sheet_role", ignoring(sheet), *choices)

    def _likely_kinds(self, sheet: Sheet) -> list[str]:
        table = tried(sheet, self._reading)
        lists_machines = table and table.all("machine") and not table.all("job", "item")
        kinds = ["machines" if lists_machines else "orders", named_kind(sheet.name)]
        return list(dict.fromkeys(filter(None, kinds)))
