from fractions import Fraction

import pytest
from openpyxl import Workbook

from celllang.language import parse_cell
from tests.support.cell_texts import MOVES, STATIONS, errors_of

HEAD = f"{STATIONS}{MOVES}unit s\nlet t = 30\n"
CLEAN = parse_cell(HEAD + 'part A time 40.5\npart "Fräs 2" time 60 on M2\ndemand A 3, "Fräs 2" 1')


@pytest.fixture
def listing(tmp_path):
    """The arguments that read a cell with this part list."""

    def write(content, encoding="utf-8", head=HEAD):
        (tmp_path / "p.csv").write_bytes(content.encode(encoding))
        return {"text": head + 'parts from "p.csv"', "file": str(tmp_path / "a.cell")}

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "content",
    [
        "part,time,demand,on\nA,40.5,75%,M1+M2\nFräs 2,60,25%,M2\n",
        "sep=;\r\nName;Processing time;Qty;Machines\r\nA;40,5;300;\r\nFräs 2;60;100;m2\r\n",
        "Our parts\n\nON\t Part \tnote\tTIME\tDemand %\n"
        "M1, M2\tA\tx\t40.5\t75\n\nM2\tFräs 2\t\t60\t25",
        "part,time (min),demand,on\nA,0.675,0.75,M[1..2]\nFräs 2,1,0.25,M2",
        "part,time,demand,on\nA,40.5 s,3,all\nFräs 2,2 t,1,M2",
    ],
)
def test_a_list_as_people_save_it(listing, content, encoding):
    assert parse_cell(**listing(content, encoding)) == CLEAN


def test_a_sheet(tmp_path):
    book = Workbook()
    for row in (["Part", "Time", "Demand", "On"], ["A", 40.5, 3], ["Fräs 2", 60, 1, "M2"]):
        book.active.append(row)
    book.save(tmp_path / "p.xlsx")
    assert parse_cell(HEAD + 'parts from "p.xlsx"', file=str(tmp_path / "a.cell")) == CLEAN


def test_listed_parts_stand_where_the_statement_does(listing):
    arguments = listing("part,time\n=1+1,1/3\nB',2", head=HEAD + "part Z time 1\n")
    cell = parse_cell(arguments["text"] + "\npart A time 1", file=arguments["file"])
    assert list(cell.mps) == ["Z", "=1+1", "B'", "A"]
    assert cell.parts[1].time == Fraction(1, 3)


@pytest.mark.parametrize(
    ("rows", "line", "message"),
    [
        ("B,soon,1,", 3, '"soon" is not a number'),
        ("B,20-10,1,", 3, "is not a number"),
        ("B,,1,", 3, "blank"),
        ("B,5,,", 3, 'the demand of "B"'),
        ("B,-5,1,", 3, "negative"),
        ("B,1e999999999,1,", 3, "limit"),
        (",5,1,", 3, "no part name"),
        ("a,5,1,", 3, "already declared on line 2"),
        ("B,5,1,M1+M3", 3, 'unknown machine "M3"'),
        ("B,5,1,+", 3, "unknown machine"),
        ("B,5,1,M[ ..2]", 3, "unknown machine"),
        ("B,5,1%,", 3, "mixes"),
    ],
)
def test_a_bad_row_is_pointed_at(listing, rows, line, message):
    [error] = errors_of(**listing(f"part,time,demand,on\nA,1,1,\n{rows}"))
    assert error.file.endswith("p.csv")
    assert error.line == line
    assert message in error.message


@pytest.mark.parametrize(
    ("content", "message"),
    [("part,cost\nA,1", '"time"'), ("part,time\n", "no parts"), ("", "header")],
)
def test_a_bad_list(listing, content, message):
    [error] = errors_of(**listing(content))
    assert message in error.message
