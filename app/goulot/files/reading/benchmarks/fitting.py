"""Tells which of the layouts with routes a benchmark's lines fit."""

from collections import Counter
from typing import NamedTuple

from goulot.files.reading.advice import ambiguous, choice
from goulot.files.reading.benchmarks import routes as with_routes
from goulot.files.reading.benchmarks.lines import MisfitError, NumberLine
from goulot.files.reading.benchmarks.routes import Reader, Routes
from goulot.files.reading.context import Reading

LAYOUTS = {
    "table": "a table of times",
    "flow_shop": "a flow shop",
    "job_shop": "a job shop",
    "flexible": "a flexible job shop",
    "graph": "a flexible job shop with a precedence graph",
}
"""The values of the option `layout`, and what each means."""


class Fits(NamedTuple):
    routes: dict[str, Routes]
    """The reading under each layout that fits, likeliest first."""
    misfit: MisfitError | None
    """Among the layouts that do not fit: the fault of the one that fits furthest."""


def fits_of(sizes: NumberLine, lines: list[NumberLine], layout: str | None) -> Fits:
    routes, misfits = dict[str, Routes](), []
    for name, read in _readers(sizes, lines, layout):
        try:
            routes[name] = read(sizes, lines)
        except MisfitError as misfit:
            misfits.append(misfit.with_traceback(None))
            # Many lines of numbers pass for pairs, so a damaged flexible job shop might too.
            if name == "flexible" and len(lines) > 2 and misfit.reach > lines[2].number:
                break
    # On a tie the last one counts, since the plainest layout has the clearest fault.
    return Fits(routes, max(reversed(misfits), key=lambda misfit: misfit.reach, default=None))


def _readers(
    sizes: NumberLine, lines: list[NumberLine], layout: str | None
) -> list[tuple[str, Reader]]:
    """Those that the first lines allow. A layout that is harder to fit by chance comes first."""
    jobs, count = sizes.values[0], len(sizes.values)
    is_tall = len(lines) > jobs and all(
        len(each.values) == sizes.values[1] for each in lines[:jobs]
    )
    has_links = count == 3 and (len(lines[0].values) < 4 or not sizes.values[1])
    job_shop = with_routes.two_matrices if is_tall else with_routes.job_shop
    readers: list[tuple[str, Reader, bool]] = [
        ("graph", with_routes.graph, has_links),
        ("flexible", with_routes.flexible, count <= 3 and not has_links),
        ("job_shop", job_shop, count != 3),
    ]
    return [
        (name, read)
        for name, read, is_likely in readers
        if (name == layout if layout else is_likely)
    ]


def doubt_layout(layouts: list[str], reading: Reading) -> None:
    """The first of those that fit is the one that was taken."""
    if len(layouts) > 1:
        taken, *others = (LAYOUTS[name] for name in layouts)
        cause = f"the file was read as {taken}, but could be {' or '.join(others)}"
        reading.doubt(cause, "layout", *(choice(LAYOUTS[name], name) for name in layouts))


def doubt_a_short_job(sizes: NumberLine, lines: list[NumberLine], reading: Reading) -> None:
    """Jobs may differ in length. But where only one is shorter, its line was probably cut."""
    widths = Counter(len(line.values) for line in lines)
    short, usual = min(lines, key=lambda line: len(line.values)), max(widths)
    is_alone = len(widths) == 2 and widths[usual] == len(lines) - 1
    is_regular = usual == 2 * sizes.values[1] or widths[usual] > 1
    if is_alone and is_regular and not short.has_end_mark:
        cause = (
            f"line {short.number} has {len(short.values)} numbers where every other job has "
            f"{usual}, so it seems to be cut short"
        )
        as_it_is = choice("that job has fewer operations", "job_shop")
        if short is lines[-1]:
            raise ambiguous(cause, "layout", as_it_is)
        reading.doubt(cause, "layout", as_it_is)
