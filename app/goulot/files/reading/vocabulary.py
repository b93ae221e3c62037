"""The words that ERP systems and planners use in their tables."""

SECONDS_PER = {"seconds": 1, "minutes": 60, "hours": 3600}
UNITS = {
    spelling: unit
    for unit, spellings in {
        "seconds": "s sec secs second seconds sek sekunden secondes",
        "minutes": "m min mins minute minutes minuten",
        "hours": "h hr hrs hur hour hours std stunde stunden heure heures",
        "days": "d day days tag tage jour jours",  # Known in order to be refused: how long is one?
    }.items()
    for spelling in spellings.split()
}

# Within a role the earlier name wins: in Odoo, a "work order" is one operation of an order, and
# "duration" is the actual one beside "duration_expected".
ROLES = {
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
    "duration": """expected duration, duration expected, expected time required,
        planned duration, total duration,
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
        start, end, date, lead time, batch size, lot size""",
}
TOTALS = """total, totals, grand total, subtotal, sum, summe, gesamt, gesamtergebnis, ergebnis,
    zwischensumme, total general, somme, totale, totaal, suma, σ, ∑, average, load,
    capacity, utilisation, utilization"""  # noqa: RUF001

ACTUAL = r"actual|real|reel|reelle|ist|istzeit|istdauer|confirmed|ism0\d|total time in mins"
"""The last is what ERPNext's job cards call the time that was booked."""

# For headings that are in no list: the first pattern that matches all their words gives the role.
_NUMBER = "(no|nr|num|number|id|code)"
PATTERNS = {
    rf"(step|op|operation|vorgangs?|seq|sequence) {_NUMBER}": "step",
    rf"(machine|work cent(er|re)|workstation|resource) {_NUMBER}": "machine",
    r"machines? (jobs?|orders?)": "machine",
    rf"(.* )?(order|auftrags?|job|wo|mo|ticket)( {_NUMBER})?|jobs? machines?": "job",
    rf".* {_NUMBER}|(.* )?(price|cost|date|qty|quantity)( .*)?|(start|end|finish) time": "ignore",
}
OTHER_MEASURES = ("kg", "g", "t", "lb", "lbs", "mm", "cm", "eur", "usd", "€", "$", "£", "%")
TIMINGS = ("duration", "run_time", "unit_time", "actual")
"""The roles that give a long table its times."""
