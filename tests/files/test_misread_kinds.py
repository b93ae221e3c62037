"""Made-up files with the traits of real ones that were once misread, and others of their kinds."""

import json
from pathlib import Path

import pytest

import goulot
from benchmarks.instances import DATA
from tests.files.advice import assert_that_all_advice_works, attempt, settled_readings
from tests.files.test_samples import SAMPLES
from tests.support import needs_data

FOLDER = Path(__file__).parent / "imports"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))


def is_right(problem, expected):
    jobs = problem.jobs or []
    found = {field: [getattr(job, field) for job in jobs] for field in ("due", "weight", "family")}
    found["times"] = problem.processing_times or [job.processing_times for job in jobs]
    found["time_unit"] = problem.time_unit
    return all(expected[key] == value for key, value in found.items() if key in expected)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_is_read_rightly_or_says_that_it_may_not_be(name):
    expected, (option, _, value) = EXPECTED[name], EXPECTED[name]["options"].partition("=")
    options = {option: [value] if option == "column" else value} if option else {}
    outcome = attempt(FOLDER / name, **options)
    assert_that_all_advice_works(FOLDER / name, **options)
    if isinstance(outcome, Exception) or not is_right(outcome.problem, expected):
        assert expected["doubt_or_refusal_is_enough"]
        assert isinstance(outcome, Exception) or outcome.doubts
        readings = settled_readings(FOLDER / name, **options)
        assert not expected["times"] or any(is_right(each, expected) for each in readings)


def text(table):
    return table.replace(" // ", "\n").encode()


@pytest.mark.parametrize(
    ("table", "option", "expected"),
    [
        ("Order,Saw,Hinta,Mill // a,5,219.99,9 // b,7,104.49,3 // c,4,310.15,8", "column", [5, 9]),
        ("Order,Lämpö,Sahaus,Jyrsintä // a,180,41,30 // b,185,26,35 // c,175,39,48", "column", [41, 30]),
        ("Order,Rivi,Alpha,Beta // a,10,41,30 // b,20,26,35 // c,30,39,48 // d,40,9,8", "column", [41, 30]),
        ("Order,Alpha,Beta,Tehdas // a,41,30,20 // b,26,35,20 // c,39,48,20", "column", [41, 30]),
        ("Order,Luokka,Alpha,Beta // a,1,41,30 // b,3,26,35 // c,2,39,48", "column", [41, 30]),
        ("Order,M1,M2,Määrä // a,41,30,25 // b,26,35,40", "column", [41, 30]),
        ("Order,Saw (min),Mill (min),Määrä // a,41,30,25 // b,26,35,40", "column", [41, 30]),
        ("Order,Määrä,Customer,Alpha,Beta // a,25,x,41,30 // b,40,y,26,35", "column", [41, 30]),
        ("Order,Length,Paksuus,Saw,Mill // a,900,25,41,30 // b,700,40,26,35", "column", [41, 30]),
        ("SKU,Precio unitario,Temperatura horno,Mezclado // a,23,50,41", "column", [41]),
        ("订单,烘烤温度,切割 // a,60,41", "column", [41]),
        ("Order,Qty,Press rate // a,120,60", "column", [2]),
        ("Order,Setup,Saw // a,5,41", "column", [41]),
        ("Nro,Alpha,Beta // 1,5,9 // 2,7,3 // 3,4,8 // 4,9,9", "column", [5, 9]),
        ("x,y,z // 101,1,14 // 101,2,9 // 102,1,31 // 102,2,6 // 103,1,8 // 103,2,20", "column", [14, 9]),
        ("Bon,Waar,Duur // a,saw,1 // a,mill,2 // b,saw,3 // b,mill,4", "column", [1, 2]),
        ("Order,Machine,Duration,Odotus // a,saw,5,3 // a,mill,9,1", "column", [8, 10]),
        ("Order,Machine,Duration,Efficiency // a,saw,8,80%", "column", [10]),
        ("Order,Machine,Qty,Batch size,Duration // a,oven,25,10,60", "column", [180]),
        ("Order,Saw (tuntia),Mill (tuntia) // a,1,2", "time_unit", [1, 2]),
        ("Order,Saw_tunti,Mill_tunti // a,1,2", "time_unit", [1, 2]),
        ("12 5 18 // 7 22 14", "machines_as_rows", [12, 7]),
        ("2 3 // 12 5 18 // 7 22 14", "machines_as_rows", [12, 7]),
        (",a,b,c // M1,12,5,18 // M2,7,22,14", "machines_as_rows", [12, 7]),
        ("3 2 // 0 5 1 9 // 0 2 1 8 // 0 1 1 1 // due: 5 9 12", "skip_rows", [5, 9]),
        ("Order,Saw,Mill // W1,5,9 // W2,, // W3,1,1", "skip_rows", [5, 9]),
        ("Order,Saw,Mill // W1,5,9 // Capacities,, // Mon,480,480", "skip_rows", [5, 9]),
        ("Order,Saw,CNC 1,CNC 2 // a,5,30,30 // b,2,20,", "units", [5, 30]),
        ("Order,Step,Machine,Time // a,10,saw,5 // a,20,Haas,30 // a,20,Mazak,35", "units", [5, 30]),
        ("Order,Machine,Time // a,press,25 // a,press,25 // a,wrap,6", "repeated_rows", [25, 6]),
        ("Order,Status,Saw // a,Done,5 // b,Open,7", "finished", [7]),
        ("Order,Family,Saw // a,Red,5 // b,red,7", "similar_names", [5]),
        ("Order,Family,Saw // a,RAL 9010,5 // b,RAL9010,7", "similar_names", [5]),
        ("Order,Machine,Time // a,Fräse,5 // b,Frase,7", "similar_names", [5]),
        ("Order,Due,Priority,Saw // a,50,1,5 // b,50,2,7", "priority", [5]),
        ("Order,Due,Saw // a,46450,5", "serial_dates", [5]),
        ("Order,Due,Saw // a,2027-03-13,5", "shifts", [5]),
        ("Order,Qty,Oven (min/batch) // a,25,60", "times_per", [60]),
        ("Order,Qty,Saw,CNC // a,500,0.4,1.2 // b,20,0.6,2.5", "times_per", [200, 600]),
        ("Order,Qty,Saw cycle time (s) // a,500,24", "times_per", [12000]),
        ("Order,Qty,Saw setup,Saw run // a,100,10,2 // b,5,15,3", "times_per", [210]),
        ("Order,Wanted on,Saw // a,2027-03-13,5", "column", [5]),
        ("Auftrag,Liefertermin (KW),Säge // a,52,5", "column", [5]),
        ("Order,Status,Saw // a,Valmis,5 // b,Avoin,7", "skip_status", [7]),
        ("Order,Status,Saw // a,On hold,5 // b,Released,7", "skip_status", [7]),
        ("Order,Machine,Qty,Quantity completed,Unit time // a,saw,10,6,2", "column", [20]),
        ("Order,Machine,Qty,Qty remaining,Unit time // a,saw,10,4,2", "column", [8]),
        ("Order,Weight,Saw // a,1250.5,5 // b,12.4,7", "column", [5]),
        ("Order,Step,Machine,Time // a,10,saw,20 // a,10,saw,15", "repeated_rows", [20]),
    ],
)  # fmt: skip
def test_a_guess_is_a_doubt_whose_advice_leads_to_the_right_reading(table, option, expected):
    assert option in [doubt.option for doubt in goulot.import_file(text(table)).doubts]
    assert_that_all_advice_works(text(table))
    firsts = [
        p.jobs[0].processing_times if p.jobs else p.processing_times[0]
        for p in settled_readings(text(table))
    ]
    assert expected in firsts
    with pytest.raises(goulot.InvalidInputError) as refused:
        goulot.import_file(text(table), strict=True)
    assert refused.value.code == "ambiguous_file"
    assert f"/{option}" in [fault.pointer for fault in refused.value.errors]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Qty,Press (pcs/h),Paint (min) // a,120,60,5", [120, 5]),
        ("Parte,Cantidad,Pzas_hr_Prensa // a,30,60", [30]),
        ("Order,Machine,Qty,Units per hour,Setup // a,press,90,60,10", [100]),
        ("Order,Machine,Qty,Unit time,Efficiency,Setup,Cleanup // a,saw,10,4,80,5,2", [57]),
        ("Order,Machine,Qty,Batch size,Time per batch // a,oven,25,10,60", [180]),
        ("Order,Qty,Batch size,Oven (h/batch),Pack (min/pc) // a,25,10,1,2", [180, 50]),
        ("Order,Qty,Press_pph // a,30,60", [30]),
        ("Tiempos en horas // Pedido,Corte,Soldadura (min) // a,1,2", [60, 2]),
        ("单位:小时 // 订单,切割,焊接分钟 // a,1,2", [60, 2]),
        ("Order,Saw setup (min),Saw run (min),Setup time: CNC,CNC // a,10,60,30,120", [70, 150]),
        (",Saw,,CNC, // Order,Setup,Run,Setup,Run // a,10,60,30,120 // b,15,45,25,90", [70, 150]),
        ("Auftrag,Menge,Sägen (min/100 St) // a,500,30", [150]),
        ("Order,Machine,Qty,Setup (h),Run hours per 1000 // a,saw,500,0.5,3", [2]),
        ("Order,Qty,Saw // a,500,90 // b,20,7", [90]),
        ("Order,Crush ore,Wash // a,3,4", [3, 4]),
        ("工单号,工作中心,加工时间(分钟) // a,锯,5 // a,铣,9", [5, 9]),
        ("製番,設備名,作業時間(分) // a,切断,5 // a,溶接,9", [5, 9]),
        ("Orden,Centro de trabajo,Duración (horas) // a,Sierra,5", [5]),
        ("Ordem de produção,Máquina,Tempo de processamento // a,Serra,5", [5]),
        ("Commessa,Centro di lavoro,Durata (ore) // a,Taglio,5", [5]),
        ("Nr zlecenia,Stanowisko,Czas trwania (godz.) // a,Piła,5", [5]),
        ("İş Emri,Tezgah,İşlem Süresi (dk) // a,Kesim,5", [5]),
        ("OF,Poste de charge,Durée (heures) // a,Scie,5", [5]),
        ("Auftrag,Arbeitsplatz,Bearbeitungszeit in Std // a,Säge,5", [5]),
        ("Order,切割/小时,焊接（小时） // a,1,2", [1, 2]),  # noqa: RUF001
    ],
)  # fmt: skip
def test_what_erp_exports_hold_is_read_without_a_doubt(table, expected):
    assert goulot.import_file(text(table), strict=True).problem.jobs[0].processing_times == expected


def test_alternatives_ids_priorities_and_other_columns():
    problem = goulot.import_file(
        text(
            "Order,Customer,Priority,Operation No,Work Center,Alternative Work Centers,Duration // "
            "a,Acme,Urgent,0020,CNC 1,CNC 2,30 // a,Acme,Urgent,0010,Saw,,5 // b,Brandt,Low,0010,CNC 2,,7"
        ),
        strict=True,
    ).problem.model_dump(exclude_none=True)
    assert problem["machines"] == [
        {"id": "Saw"},
        {"id": "CNC", "units": [{"id": "CNC 1"}, {"id": "CNC 2"}]},
    ]
    a, b = problem["jobs"]
    assert (a["weight"], a["attributes"]) == (10, [{"name": "Customer", "value": "Acme"}])
    assert a["operations"] == [{"machine": "Saw", "id": "0010"}, {"machine": "CNC", "id": "0020"}]
    assert b["operations"] == [{"machine": "CNC", "id": "0010", "eligible_units": ["CNC 2"]}]


def test_columns_say_how_each_was_read():
    columns = goulot.import_file(text("Order,Customer,Saw (h),Total // a,x,1,1")).columns
    assert [(c.number, c.heading, c.role, c.unit, c.values) for c in columns] == [
        (1, "Order", "job", None, ["a"]),
        (2, "Customer", "attribute", None, ["x"]),
        (3, "Saw (h)", "time", "hours", ["1"]),
        (4, "Total", "ignore", None, ["1"]),
    ]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_the_samples_give_no_doubt(sample):
    assert goulot.import_file(sample).doubts == []


@needs_data
@pytest.mark.parametrize("folder", ["taillard", "vrf", "orlib", "sdst", "tardiness", "hybrid"])
@pytest.mark.slow
def test_the_benchmark_files_give_no_doubt(folder):
    paths = sorted((DATA / folder).iterdir(), key=lambda path: path.stat().st_size)[:12]
    assert [goulot.import_file(path).doubts for path in paths] == [[]] * len(paths)


@needs_data
def test_a_hybrid_file_has_units_and_a_row_per_stage():
    path = DATA / "hybrid" / "instancia_40_5_3.txt"
    _, counts, *stages = (
        [*map(int, line.split())] for line in path.read_text().strip().splitlines()
    )
    problem = goulot.import_file(path).problem
    assert [machine.count for machine in problem.machines] == counts
    assert problem.processing_times == [list(times) for times in zip(*stages, strict=True)]
