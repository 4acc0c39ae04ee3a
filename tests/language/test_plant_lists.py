"""Part lists as plants export them."""

import csv
from datetime import time, timedelta
from fractions import Fraction

import pytest
from openpyxl import Workbook

from celllang.language import Source
from celllang.model.errors import CellError
from tests.support.cases import CASES
from tests.support.cell_texts import MOVES, STATIONS

HEAD = f"{STATIONS}{MOVES}unit s\n"
FOLDER = CASES / "plant" / "lists"
with (FOLDER / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))


@pytest.fixture
def read(tmp_path):
    """The reading of a cell with this list, which is text or a sheet."""

    def reading(content, head=HEAD):
        name = "p.csv" if isinstance(content, str) else "p.xlsx"
        if isinstance(content, str):
            (tmp_path / name).write_text(content, encoding="utf-8")
        else:
            content.parent.save(tmp_path / name)
        return Source(f'{head}parts from "{name}"', str(tmp_path / "a.cell")).resolve()

    return reading


def sheet(*rows, **formats):
    page = Workbook().active
    for row in rows:
        page.append(row)
    for address, number_format in formats.items():
        page[address].number_format = number_format
    return page


def notes(reading):
    return {found.warning: found.message for found in reading.warnings if found.is_note}


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["command"])
def test_exports(cli, case):
    command, name = case["command"].split()
    ran = cli(command, FOLDER / name, "--json")
    if name.startswith("misspelt"):
        assert 'did you mean "demand"' in ran.json["errors"][0]["message"]
    else:
        found = ran.json["mps"]["A"] if command == "check" else ran.json[case["key"]]
        assert found == pytest.approx(float(case["value"]), abs=float(case["within"]))


@pytest.mark.parametrize(
    "content",
    [
        "part,time [Min/Stk]\nA,1.5",
        "part,cycle time (seconds per piece)\nA,90",
        "part,time (h per 1000 pcs)\nA,25",
        "part,time (min/100)\nA,150",
        "part,time (estimated)\nA,90",
        "part,time (op 1/2)\nA,90",
        "part,time (M1)\nA,90",
        "Material,Run time min/pc\nA,1.5",
        "SKU;Std hrs\nA;0,025",
        "part,time,units\nA,1.5,minutes",
        "part,time,\nA,1.5,min",
        "part,setup,setup unit,time,time unit\nA,1,h,1.5,MIN",
        "part,time,unit\nA,90,pcs",
        "part,time (min),UoM\nA,1.5,m",
        "part,time\nA,1.5 min/pc",
        "part,time (min)\nA,90 s",
        "part,time (min)\nA,1:30",
        "part,time (hh:mm:ss)\nA,00:01:30",
        "part,time\nA,1m 30s",
        "part,time\nA,90.00000000000001",
        "part,time (h)\nA,0.0249999999999999980",
    ],
)
def test_ninety_seconds(read, content):
    [part] = read(content).cell.parts
    assert part.time == 90


@pytest.mark.parametrize("header", ["time (h:mm)", "time (hours)"])
def test_a_header_can_say_hours(read, header):
    assert read(f"part,{header}\nA,1:30").cell.parts[0].time == 5400


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (f"part,time ({unit})\nA,1", "not understood")
            for unit in ("days", "pcs/h", "m", "cmin")
        ),
        *(
            (f"part,time ({unit})\nA,1", "not understood")
            for unit in ("min/batch", "jiffies", "1/100 min", "h for 100 pcs")
        ),
        ("part,time,unit\nA,1,min\nB,1,", "no unit"),
        ("part,time,unit\nA,1,days", "not understood"),
        ("part,time (s),unit\nA,1,min", "two units"),
        ("part,time (mm:ss)\nA,1.30", "1:30"),
        ("part,time\nA,1:75", "not a duration"),
        ("part,time,order qunatity\nA,1,5", '"demand"'),
        ("part,time,machnie\nA,1,M1", '"on"'),
        ("part,time,work center\nA,1,M1\nB,1,M7", 'unknown machine "M7"'),
        ("part,time,share\nA,1,50%\nB,1,49%", "add up to 99"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, content, message):
    with pytest.raises(CellError, match=message):
        read(content)


def test_a_cell_with_no_unit_of_time_converts_nothing(read):
    assert read("part,time (days)\nA,2", STATIONS + "unit days\n").cell.parts[0].time == 2
    with pytest.raises(CellError, match="unit s"):
        read("part,time\nA,1:30", STATIONS)


@pytest.mark.parametrize(
    "column",
    ["work center\nA,1,3,Turning", "order qty\nA,1,3,7", "county\nA,1,3,Kent", "unit\nA,1,3,kg"],
)
def test_a_column_that_gives_nothing_is_named(read, column):
    reading = read(f"part,time,qty,{column}\nB,1,1,")
    assert reading.cell.mps == {"A": 3, "B": 1}
    assert reading.cell.parts[0].machines == (1, 2)
    assert column.partition("\n")[0] in notes(reading)["unused-column"]


@pytest.mark.parametrize("header", ["scrap qty", "part volume (cm3)", "qty per fixture"])
def test_not_every_quantity_is_a_demand(read, header):
    assert read(f"part,time,{header}\nA,1,3\nB,1,1").cell.mps == {"A": 1, "B": 1}


@pytest.mark.parametrize(
    ("shares", "counts"),
    [
        (["33.3%"] * 3, [1, 1, 1]),
        (["16.7%", "16.7%", "66.7%"], [1, 1, 4]),
        (["0.333333333", "0.666666667"], [1, 2]),
        (["33.3333333333333%", "66.6666666666667%"], [1, 2]),
        (["33.3%", "66.7%"], [333, 667]),
    ],
)
def test_rounded_shares_are_mended_only_where_they_cannot_stand(read, shares, counts):
    rows = "".join(f"P{number},1,{share}\n" for number, share in enumerate(shares))
    assert list(read("part,time,share\n" + rows).cell.mps.values()) == counts


@pytest.mark.parametrize(
    ("value", "number_format", "seconds"),
    [
        (1.5, "0.0\\ \\m\\i\\n", 90),
        (1 / 3, '0.00" h"', 1200),
        (timedelta(seconds=90.5), "[mm]:ss.0", Fraction(181, 2)),
        (timedelta(hours=26), "[h]:mm:ss", 93600),
        (time(1, 27), "h:mm", 5220),
        (0.15 * 3600 + 1e-13, "General", 540),
    ],
)
def test_a_number_format_gives_the_unit(read, value, number_format, seconds):
    reading = read(sheet(["part", "time"], ["A", value], B2=number_format))
    assert reading.cell.parts[0].time == seconds
    assert ("time-unit" in notes(reading)) == (number_format == "h:mm")


def test_merged_cells_count_for_each_row_and_hidden_rows_are_named(read):
    page = sheet(["Our parts"], ["part", "time", "resource"], ["A", 1.5, "M2"], ["B"], ["C", 7])
    page["B3"].number_format = '0.0 "min"'
    for cells in ("A1:C1", "B3:B4", "C3:C4"):
        page.merge_cells(cells)
    page.row_dimensions[4].hidden = True
    reading = read(page)
    assert [(p.time, p.machines) for p in reading.cell.parts] == [
        (90, (2,)),
        (90, (2,)),
        (7, (1, 2)),
    ]
    assert notes(reading)["hidden-rows"].startswith("row 4 is hidden")
