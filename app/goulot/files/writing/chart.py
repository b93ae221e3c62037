"""The plan as a standalone SVG Gantt chart."""

import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, tostring

from goulot.files.writing.rows import has_units, row_numbers, row_of, rows_of
from goulot.schemas.schedule import Schedule
from goulot.schemas.wording import limiting_text, plain_number

_WIDTH, _LEFT, _TOP, _ROW, _BAR = 1400, 170, 84, 36, 24
_PLOT = _WIDTH - _LEFT - 30
_LETTER = 7
"""About the width of one."""
_COLOURS = ("#a9c7e8", "#f3c98b", "#a8d5ba", "#d7b8e0", "#f2b5a7", "#9fd3d8", "#d9d59a", "#c3c2ea")
_INK, _LATE = "#1d2733", "#c0262d"
_KINDS = {"changeover": "#66717f", "blocked": "#e8832a"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_svg(schedule: Schedule) -> bytes:
    rows, numbers, with_units = rows_of(schedule), row_numbers(schedule), has_units(schedule)
    height = _TOP + _ROW * len(rows) + 40
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {_WIDTH} {height}")
    svg.attrib |= {"font-family": "sans-serif", "font-size": "12", "fill": _INK}
    _add(svg, "title", "Gantt chart")
    _add(svg, "rect", width=_WIDTH, height=height, fill="white")
    _add(svg, "text", _headline(schedule), x=20, y=30, font_size=17, font_weight="bold")
    key = "Underlined: critical path. Dark: changeover. Orange: blocked. Grey: closed. "
    key += "Red outline: late job."
    _add(svg, "text", key, x=20, y=height - 14, fill="#5a6675")

    def x(time: float) -> float:
        return _LEFT + _PLOT * min(max(time / (schedule.makespan or 1), 0), 1)

    for number, (machine, unit) in enumerate(rows):
        y, name = _TOP + _ROW * number, _shortened(rows[number].label, 20)
        if machine == (schedule.limiting or schedule.bottleneck).machine:
            _add(svg, "rect", x=10, y=y, width=_WIDTH - 20, height=_ROW, fill="#fff3d6")
        if number and machine != rows[number - 1].machine and with_units:
            _add(svg, "line", x1=10, x2=_WIDTH - 10, y1=y, y2=y, stroke="#aab2bc")
        _add(svg, "text", name, x=_LEFT - 10, y=y + 22, text_anchor="end", font_weight="bold")
        for period in unit.closed or ():
            width = x(period.end) - x(period.start)
            _add(svg, "rect", x=x(period.start), y=y, width=width, height=_ROW, fill="#e6e9ed")
    for tick in _ticks(schedule.makespan):
        _add(svg, "line", x1=x(tick), x2=x(tick), y1=_TOP - 6, y2=height - 40, stroke="#d5dae0")
        _add(svg, "text", plain_number(tick), x=x(tick), y=_TOP - 12, text_anchor="middle")

    colours = {job: _COLOURS[i % len(_COLOURS)] for i, job in enumerate(schedule.sequence)}
    late = set(schedule.late_jobs)
    for bar in schedule.gantt or ():
        left, y = x(bar.start), _TOP + _ROW * numbers[row_of(bar)] + (_ROW - _BAR) // 2
        width, processing = max(x(bar.end) - left, 0.3), bar.kind == "processing"
        fill = colours[bar.job] if processing else _KINDS.get(bar.kind, _INK)
        box = _add(svg, "rect", x=left, y=y, width=width, height=_BAR, fill=fill)
        if processing and bar.job in late:
            box.set("stroke", _LATE)
        times = (bar.start_at or plain_number(bar.start), bar.end_at or plain_number(bar.end))
        _add(box, "title", f"{bar.job} on {row_of(bar)[1]}, {bar.kind}: {times[0]} to {times[1]}")
        if bar.critical:
            _add(svg, "rect", x=left, y=y + _BAR, width=width, height=3)
        if processing and _LETTER * len(bar.job) + 4 < width:
            _add(svg, "text", bar.job, x=left + width / 2, y=y + 16, text_anchor="middle")
    return bytes(tostring(svg, encoding="utf-8", xml_declaration=True))


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str | float) -> Element:
    written = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2):g}"
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, written)
    element.text = text and _NOT_XML.sub("\ufffd", text)
    return element


def _headline(schedule: Schedule) -> str:
    span = f"Makespan {plain_number(schedule.makespan)} {schedule.time_unit or ''}".strip()
    if schedule.start_at and schedule.end_at:
        span += f", {schedule.start_at:%a %d %b %H:%M} to {schedule.end_at:%a %d %b %H:%M}"
    if schedule.limiting:
        return f"{span}. Limited by {_shortened(limiting_text(schedule.limiting), 60)}"
    return f"{span}. Bottleneck: {_shortened(schedule.bottleneck.machine, 40)}"


def _shortened(name: str, most: int) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def _ticks(span: float) -> Iterator[float]:
    """About ten, at round numbers."""
    if not 1e-6 <= span <= 1e18:
        return iter([0])
    power = 10.0 ** math.floor(math.log10(span / 12))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 12)
    return (step * number for number in range(int(span / step) + 1))
