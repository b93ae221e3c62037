"""The headings that ERP systems and planners give their columns."""

import re
import unicodedata
from typing import NamedTuple

SECONDS_PER = {"seconds": 1, "minutes": 60, "hours": 3600}
UNITS = {
    spelling: unit
    for unit, spellings in {
        "seconds": "s sec secs second seconds sek sekunden secondes",
        "minutes": "m min mins minute minutes minuten",
        "hours": "h hr hrs hur hour hours std stunde stunden heure heures",
    }.items()
    for spelling in spellings.split()
}

# Within a role the earlier name wins: in Odoo, a "work order" is one operation of an order, and
# "duration" is the actual one beside "duration_expected".
_NAMES = {
    "job": """manufacturing order, production order, production id, aufnr, fertigungsauftrag,
        ordre de fabrication, mo, job, job id, job no, job number, job name, order, order id,
        order no, order number, auftrag, auftragsnummer, ordre, of, commande, work order,
        work order id, work order no, work order number, wo, jobs, orders, reference, id, name, no,
        nr, number, lot, batch, part, part number, part no, item, product, article, artikel""",
    "machine": """work center, work centre, workcenter id, workstation, arbpl, arbeitsplatz,
        poste de travail, poste de charge, poste, machine, machine id, machine name, maschine,
        machines, resource, ressource, station, stage""",
    "step": """vornr, sequence, sequence id, seq, step, step no, operation number, operation no,
        op no, op seq, operation sequence, operation activity, activity, vorgang, position, idx,
        operation, op""",
    "duration": """expected duration, duration expected, planned duration, total duration,
        operation time, time in mins, planned time, total time, erwartete dauer, duree prevue,
        duree attendue, duration, dauer, duree, time, zeit, temps, time required""",
    "run_time": "processing time, process time, run time, machine time, bearbeitungszeit, run",
    "setup": "vgw01, setup, setup time, rustzeit, rusten, temps de reglage, reglage",
    "unit_time": """vgw02, unit time, time per unit, time per piece, run time per unit,
        run per unit, piece time, cycle time, time cycle, stuckzeit, temps unitaire""",
    "quantity": """mgvrg, operation quantity, quantity, qty, qty to manufacture, product qty,
        qty production, quantity to produce, order quantity, order qty, gamng, vorgangsmenge, menge,
        quantite, pieces, pcs""",
    "base_quantity": "bmsch, base quantity, base qty, basismenge, quantite de base",
    "duration_unit": "duration unit, time unit, zeiteinheit, unit, einheit, unite, uom",
    "setup_unit": "vge01, setup unit, setup time unit, setup uom",
    "unit_time_unit": "vge02, unit time unit, run unit, run time unit, machine time unit, run uom",
    "release": """release, release at, release date, release time, earliest start, ready,
        ready date, available from, not before, freigabe, fruhester start""",
    "due": """due, due at, due date, due time, deadline, date deadline, expected delivery date,
        delivery date, gltrp, basic finish date, liefertermin, falligkeit, termin, echeance,
        date limite, date de livraison""",
    "family": "family, product family, setup family, setup group, familie, rustfamilie, famille",
    "weight": "weight, priority weight, gewichtung, ponderation",
    # Numbers under these headings are never a machine's times.
    "ignore": """priority, prio, prioritat, priorite, customer, kunde, client, description, comment,
        comments, note, notes, status, state, price, cost, amount, value, week, year, plant, line,
        material, matnr, sku, size, length, width, height, average, avg, mean, count, rank, index,
        start, end, finish, date, lead time, batch size, lot size""",
}
_TOTALS = """total, totals, grand total, subtotal, sum, summe, gesamt, gesamtergebnis, ergebnis,
    zwischensumme, total general, somme, totale, totaal, suma, σ, ∑, average, load"""  # noqa: RUF001
_ACTUAL = re.compile(
    r"\b(actual|real|reel|reelle|ist|istzeit|istdauer|tatsachliche|confirmed|ism0\d)\b"
)


class Heading(NamedTuple):
    name: str
    """Without a unit in brackets."""
    role: str | None
    rank: int
    unit: str | None


def words_of(text: str) -> str:
    """In lower case, without accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"[^\W_]+|∑", re.sub("[\u0300-\u036f]", "", plain)))


def _key(text: str) -> str:
    return words_of(text).replace(" ", "")


_ROLES = {
    _key(name): (role, rank)
    for role, names in _NAMES.items()
    for rank, name in enumerate(names.split(","))
}
_TOTAL_KEYS = set(map(_key, _TOTALS.split(",")))


def is_total(text: str) -> bool:
    return _key(text) in _TOTAL_KEYS


def mentions_total(text: str) -> bool:
    return not _TOTAL_KEYS.isdisjoint(set(words_of(text).split()) - {"load", "average"})


def understand(text: str) -> Heading:
    text = text[:300].replace("\uff08", "(").replace("\uff09", ")")
    name, unit = " ".join(text.split()), None
    if (found := re.fullmatch(r"(.+?) ?[(\[](?:in )?(\w+)\.?[)\]]", name)) and found[
        2
    ].lower() in UNITS:
        name, unit = found[1], UNITS[found[2].lower()]
    if _ACTUAL.search(words_of(name)):
        return Heading(name, "actual", 0, unit)

    # ERPNext writes a child table's field as "Field (Operations)", and Odoo as "Table/Field".
    field = re.sub(r"(?i)\((work order )?operations?\)", "", name)
    for rank, candidate in enumerate((field, *reversed(field.split("/")))):
        if rank and not re.search(r"(?i)order|operation|_id|work ?cent", field):
            break
        *stem, last = words_of(candidate).split() or [""]
        if (
            last in UNITS
            and len(last) > 1
            and (known := _ROLES.get("".join(stem).removesuffix("in")))
        ):
            return Heading(name, known[0], known[1], UNITS[last])
        if (known := _ROLES.get(_key(candidate))) and not (rank and known[0] == "job"):
            return Heading(name, known[0], known[1], unit)
    if unit is None and len(_key(name)) > 1 and _key(name) in UNITS:
        return Heading(name, "duration", 99, UNITS[_key(name)])
    return Heading(name, "total" if is_total(name) else None, 0, unit)
