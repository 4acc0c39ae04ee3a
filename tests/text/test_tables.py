import io
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from celllang.model.errors import InputError
from celllang.text.grids import csv_text
from celllang.text.headers import Layout
from celllang.text.numbers import NumberError
from celllang.text.sheets import workbook_bytes
from celllang.text.tables import find_table, read_table

LAYOUT = Layout({"part": ("name",), "time": ("processing time",)}, required=("part", "time"))
PARTS = [("A", Fraction(25, 2)), ("B", 1200)]


def table(text):
    return find_table(text, [LAYOUT], "t", InputError)


def parts(found):
    return list(zip(found.column("part"), map(found.number, found.column("time")), strict=True))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "part,time\nA,12.5\nB,1200",
        "part;time\nA;12,5\nB;1.200\n",
        "part\ttime\nA\t12,5\nB\t1\xa0200\n",
        'part,time\n"A","12,5"\nB,1200\n',
        'part,time\nA,12.5\nB,"1,200"\n',
        "“part”,“time”\n“A”,“12,5”\n“B”,“1200”\n",
        "sep=:\npart:time\nA:12.5\nB:1200\n",
        'Parts, "week 12"\n\n Processing_Time (s) , Note, NAME \n12.5,, A\n,,\n1200,x,B\n',
        "# part list; time in s\npart,time\nA,12.5\n# rush order\nB,1200\n",
        "part,time,\n-,s,\nA,12.5,\npart,time,\nB,1200,\nTotal,1212.5,\n",
        "| part | time |\n|---|---:|\n| A | 12.5 |\n| B | 1200 |\n",
        "part   time\nA      12.5\nB      1200\n",
    ],
)
def test_an_untidy_table_reads_as_the_clean_one(text):
    assert parts(table(text)) == PARTS


def test_rows_keep_their_lines():
    assert table('Title\n\npart,time\n"A\nB",1\n\nC,2\n').lines == [4, 7]


def test_a_part_may_be_called_total():
    assert table("part,time\nA,1\nB,2\nTotal,4\n").column("part") == ["A", "B", "Total"]


@pytest.mark.parametrize("header", ["time (min)", "Time [MIN]", "time_min", "time in min"])
def test_a_header_gives_its_unit(header):
    assert table(f"part,{header}\nA,1\n").units == {"time": "min"}


@pytest.mark.parametrize(
    "text", ['part,time\nA,"1,250"\n', "part\ttime\nA\t1,250\n", "part;time\nA;1.250\n"]
)
def test_thousands_or_a_decimal_is_not_guessed(text):
    with pytest.raises(NumberError, match="could be thousands or a decimal"):
        parts(table(text))


@pytest.mark.parametrize("text", ["part,time\nA,1.250\n", "part;time\nA;1,250\n"])
def test_the_separator_tells_the_usual_decimal_mark(text):
    assert parts(table(text)) == [("A", Fraction(5, 4))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("part,time\nA,1\nB,12\xa0,5\n", "t:3: .* if 12,5 is one number"),
        ('part,time,note\nA,1,"5 inch\nB,2,\n', "t:2: a quote opens"),
        ("part,time,Time\nA,1,2\n", 't:1: two columns are called "time"'),
        ("Title\npart,weight\nA,1\n", 't:2: the header has no column "time"'),
        ("A,1\nB,2\n", "no header row names the columns part, time"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_a_formula_is_written_as_text():
    rows = [["=1+1", "+x", "-x", "@x", " =x", "x=1", -1, Fraction(1, 8), None]]
    assert csv_text(rows) == "'=1+1,'+x,'-x,'@x,' =x,x=1,-1,0.125,\n"
    cell = openpyxl.load_workbook(io.BytesIO(workbook_bytes(rows, "S"))).active["A1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@given(st.text("=+-@'\",;# \t\nA1", min_size=1).map(str.strip).filter(bool))
def test_any_name_reads_back_as_itself(name):
    assert parts(table(csv_text([["part", "time"], [name, 1]]))) == [(name, 1)]


def test_the_table_is_found_among_the_visible_sheets(tmp_path):
    data = [["Parts"], [], [None, "Time", "Part"], [None, "12,5", " A"], [None, 1.125, 7]]
    path = workbook(tmp_path / "a.xlsx", notes=[["See"]], hidden=data, data=data)
    found = read_table(path, LAYOUT)
    assert parts(found) == [("A", Fraction(25, 2)), ("7", Fraction(9, 8))]
    assert found.lines == [4, 5]
    with pytest.raises(InputError, match='sheets "old" and "new"'):
        read_table(workbook(path, old=data, new=data), LAYOUT)


def test_a_formula_gives_its_result_and_never_a_blank(tmp_path):
    path = workbook(tmp_path / "a.xlsx", data=[["part", "time"], ["A", "=1+1"], ["B", "=2+2"]])
    with zipfile.ZipFile(path) as old:
        files = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w") as new:
        for name, data in files.items():
            stored = data.replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            new.writestr(name, stored.replace(b"<f>1+1</f><v />", b"<f>1+1</f><v>2</v>"))
    assert read_table(path, LAYOUT).column("time") == ["2", "=2+2"]


def test_a_percentage_in_a_sheet_reads_as_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in (["part", "time"], ["A", 0.35]):
        book.active.append(row)
    book.active["B2"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", LAYOUT).column("time") == ["35%"]


def test_a_damaged_style_prints_nothing(tmp_path, capsys):
    data, path = workbook_bytes([["part", "time"]], "S"), tmp_path / "a.xlsx"
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'"Normal" xfId="0"', b'"Normal" xfId="9"'))
    with pytest.raises(InputError, match="not a readable workbook"):
        read_table(path, LAYOUT)
    assert capsys.readouterr().out == ""


def test_a_zip_bomb_and_a_damaged_workbook_are_refused(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 10**7)
    with pytest.raises(InputError, match="unpacked, the workbook is over the limit"):
        read_table(path, LAYOUT)
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match="not a readable workbook"):
        read_table(path, LAYOUT)


@pytest.mark.parametrize(
    "clutter", [None, "", "# a note", "part;time", "---;---", "Short", '"P;1";2', " Pad ;3"]
)
def test_a_long_table_is_read_alike_with_and_without_clutter_in_its_middle(clutter):
    rows = [f"P{number}; {number}" for number in range(400)]
    text = ["Week 3", "", "part;time", ";s", *rows[:200], *[clutter] * (clutter is not None)]
    text += [*rows[200:], "", "Printed by the planning office"]
    layout = Layout({"part": (), "time": ()}, ("part", "time"))
    table = find_table("\n".join(text), [layout], None, InputError)
    found = list(zip(table.lines, table.column("part"), table.column("time"), strict=True))
    shift = clutter is not None
    wanted = [(5 + n + shift * (n >= 200), f"P{n}", str(n)) for n in range(400)]
    kept = {"Short": ("Short", ""), '"P;1";2': ("P;1", "2"), " Pad ;3": ("Pad", "3")}
    wanted[200:200] = [(205, *kept[clutter])] if clutter in kept else []
    assert (found, table.units) == (wanted, {"time": "s"})
