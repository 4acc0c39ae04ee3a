"""Logs as plants export them. Each is printed from a known run, whose times must come back."""

import shlex
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from random import Random
from zoneinfo import ZoneInfo

import pytest

from celllang.formats import ReadOptions, parse_schedule
from celllang.language import load_cell, parse_cell
from celllang.model.errors import InputError, ScheduleError
from tests.support.cases import CASES, expected, line_cell

LOGS = CASES / "plant" / "logs"
CELL = load_cell(LOGS / "line.cell")
ONE_TYPE = parse_cell(line_cell([30], more="unit s"))
CYCLE = [(0, 4, "I", "M1", "A"), (6, 10, "M2", "O", "B"), (16, 22, "I", "M2", "B")]
CYCLE += [(34, 40, "M1", "O", "A")]
MORNING = datetime(2027, 5, 19, 6, 58, 30)
BERLIN, CHICAGO = ZoneInfo("Europe/Berlin"), ZoneInfo("America/Chicago")


def events(cycles=6):
    return [
        (46 * lap + time, f"{verb},{station},{part}")
        for lap in range(cycles)
        for start, end, source, target, part in CYCLE
        for time, verb, station in ((start, "pick", source), (end, "place", target))
    ]


def printed(stamp, header="time", cycles=6):
    return [f"{header},action,station,part", *(f"{stamp(t)},{row}" for t, row in events(cycles))]


def at(spelling, first=MORNING):
    return lambda time: f"{first + timedelta(seconds=time):{spelling}}"


def local(zone, first):
    return lambda time: f"{(first + timedelta(seconds=time)).astimezone(zone):%Y-%m-%d %H:%M:%S}"


def read(rows, cell=CELL, **options):
    return parse_schedule(cell, "\n".join(rows), options=ReadOptions.of(**options))


def refusal(rows, **options):
    with pytest.raises(InputError) as caught:
        read(rows, **options)
    return str(caught.value)


def assert_is_the_run(schedule, cycles=6):
    first = schedule.moves[0].start
    assert [(m.start - first, m.end) for m in schedule.moves] == [
        (time, None) for time, _ in events(cycles)[::2]
    ]
    assert not schedule.gripper_faults


@pytest.mark.parametrize("row", expected("plant/logs"), ids=lambda row: row["command"][9:50])
def test_the_known_exports(cli, monkeypatch, row):
    monkeypatch.chdir(LOGS)
    ran = cli(*shlex.split(row["command"]), "--json")
    if row["command"].endswith("summer-time-ends.csv --run"):
        assert (ran.status, "--timezone" in ran.out + ran.err) == (2, True)
        return
    assert ran.status == 0
    value = ran.json["run"][row["key"].removeprefix("run.")]
    assert value == pytest.approx(float(row["value"]), abs=float(row["within"]))


@pytest.mark.parametrize(
    ("header", "stamp", "tick"),
    [
        ("time", at("%Y%m%d%H%M%S"), 1),
        ("time", at("%Y%m%d%H%M%S000"), Fraction(1, 1000)),
        ("time", at("%Y%m%d%H%M%S.0"), Fraction(1, 10)),
        ("time", at("%y%m%d%H%M%S"), 1),
        ("time", at("%Y%m%d-%H%M%S"), 1),
        ("time", at("%H%M%S"), 1),
        ("Date,Time", at("%Y%m%d,%H%M%S"), 1),
        ("Date,Time", lambda time: at("%Y%m%d,")(time) + str(int(at("%H%M%S")(time))), 1),
        ("Date,Time", at("%d.%m.%Y,%H%M%S000"), Fraction(1, 1000)),
        ("Date,Time,msec", at("%m/%d/%Y,%H:%M:%S,0"), Fraction(1, 1000)),
        ("Time,Time_ms", at("%H:%M:%S,0"), Fraction(1, 1000)),
        ("t_stamp", at("%Y-%m-%d %H:%M:%S.00"), Fraction(1, 100)),
        ("time", lambda time: repr((25110 + time) / 86400), 1),
        ("time", lambda time: f"{(25110 + time) / 86400:.6f}", 1),
    ],
)
@pytest.mark.parametrize("direction", [1, -1])
def test_clock_times_in_disguise(header, stamp, tick, direction):
    header, *rows = printed(stamp, header)
    schedule = read([header, *rows[::direction]])
    assert_is_the_run(schedule)
    assert schedule.tick == tick
    assert schedule.clock.show(Fraction(92)).endswith("07:00:02")


@pytest.mark.parametrize("digits", [0, 3, 6, 9])
def test_unix_time_in_any_unit(digits):
    schedule = read(printed(lambda t: (1_800_000_000 + t) * 10**digits), timezone="tokyo")
    assert_is_the_run(schedule)
    assert schedule.clock.show(schedule.moves[0].start) == "2027-01-15 17:00:00"
    assert schedule.tick == Fraction(1, 10**digits)


def test_plain_numbers_have_no_tick_and_no_clock():
    for schedule in (read(printed(str)), read(printed(lambda t: t * 10**6, "time (µs)"))):
        assert_is_the_run(schedule)
        assert (schedule.tick, schedule.clock) == (None, None)


def test_seconds_of_the_day_go_with_their_dates():
    rows = ["2027-05-21,79200,pick,I", "2027-05-21,79204,place,M1"]
    rows += ["2027-05-24,21600,pick,M1", "2027-05-24,21606,place,O"]
    schedule = read(["date,time,action,station", *rows], ONE_TYPE)
    assert schedule.moves[1].start == 56 * 3600  # from Friday night to Monday morning


def test_a_column_of_milliseconds_counts():
    rows = ["time,ms,action,station,part", "08:00:00,50,pick,I,A", "08:00:04,975,place,M1,A"]
    assert read(rows).moves[0].end == Fraction(4925, 1000)
    assert '4: "n/a" is not a number of milliseconds' in refusal([*rows, "08:00:06,n/a,pick,M2,B"])


@pytest.mark.parametrize(
    ("header", "stamp", "cycles"),
    [
        ("time", lambda t: (86300 + t) % 86400, 6),
        ("time", lambda t: (86399 + t) % 86400, 6),
        ("time (ms)", lambda t: (86_300_000 + 1000 * t) % 86_400_000, 6),
        ("time", lambda t: (65400 + t) % 2**16, 6),
        ("time (ms)", lambda t: 1000 * t % 2**16, 20),
        ("time (ms)", lambda t: (2**31 - 90_000 + 1000 * t) % 2**31, 6),
        ("time (ms)", lambda t: (2**31 - 90_000 + 1000 * t + 2**31) % 2**32 - 2**31, 6),
        ("time", at("2027-05-19 %H:%M:%S", datetime(2027, 5, 19, 23, 58)), 6),
        ("date,time", at("19.05.2027,%H:%M:%S", datetime(2027, 5, 19, 22)), 700),
    ],
)
def test_a_clock_that_begins_again_is_read_on_with_a_note(header, stamp, cycles):
    schedule = read(printed(stamp, header, cycles))
    assert_is_the_run(schedule, cycles)
    assert [note.warning for note in schedule.warnings] == ["clock-wraps"]


@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: 5000 + t if t < 100 else t - 100,
        lambda t: (3500 + t) % 3600,
        at("%Y-%m-%d %I:%M:%S", datetime(2027, 5, 19, 12, 58, 20)),
    ],
)
def test_a_fall_with_no_known_cause_is_refused_at_its_line(stamp):
    assert refusal(printed(stamp)).startswith("21: the")
    assert "falls back" in refusal(printed(stamp))


@pytest.mark.parametrize(
    ("zone", "first", "cycles", "last"),
    [
        (BERLIN, datetime(2027, 10, 31, 0, 58, tzinfo=UTC), 6, "02:02:24"),
        (BERLIN, datetime(2027, 10, 30, 20, tzinfo=UTC), 700, "05:56:28"),
        (CHICAGO, datetime(2027, 11, 7, 6, 30, tzinfo=UTC), 100, "01:46:28"),
    ],
)
def test_the_end_of_summer_time_needs_the_zone(zone, first, cycles, last):
    header, *rows = printed(local(zone, first), cycles=cycles)
    assert "--timezone" in refusal([header, *rows])
    for listed in (rows, rows[::-1]):
        schedule = read([header, *listed], timezone=zone.key)
        assert_is_the_run(schedule, cycles)
        assert schedule.clock.show(schedule.moves[-1].start).endswith(last)


def test_the_start_of_summer_time_is_no_stop():
    rows = printed(local(BERLIN, datetime(2027, 3, 28, 0, 58, tzinfo=UTC)))
    assert_is_the_run(read(rows, timezone="Europe/Berlin"))
    assert "--timezone" in read(rows).warnings[0].message


@pytest.mark.parametrize(
    "spell", ["+0{}:00".format, "+0{}00".format, "UTC+{}".format, str, lambda hours: 60 * hours]
)
def test_a_column_of_offsets(spell):
    stamp = local(BERLIN, datetime(2027, 10, 31, 0, 58, tzinfo=UTC))
    schedule = read(
        printed(lambda t: f"{stamp(t)},{spell(2 if t < 120 else 1)}", "time,UTC_Offset")
    )
    assert_is_the_run(schedule)
    shown = [schedule.clock.show(Fraction(time))[11:] for time in (0, 138)]
    assert shown == ["02:58:00", "02:00:18"]


@pytest.mark.parametrize("stamp", [str, at("%Y-%m-%d %H:%M:%S")])
def test_rows_in_another_order_are_still_sorted(stamp):
    header, *rows = printed(stamp)
    for seed in range(30):
        assert_is_the_run(read([header, *Random(seed).sample(rows, len(rows))]))
    for column in (1, 2, 3):
        assert_is_the_run(read([header, *sorted(rows, key=lambda row: row.split(",")[column])]))


def test_columns_that_mean_something_else_change_nothing():
    header, *rows = printed(at("%H:%M:%S"))
    more = (f"{row},{n}.5,{n * 700},OK,Z{n},x,{n},7" for n, row in enumerate(rows))
    assert_is_the_run(read([f"{header},offset,ms,status,zone,robot,end,duration", *more]))


def halves():
    """Each event with the start and the end of its action, which takes 1 s."""
    clock = at("%Y-%m-%d %H:%M:%S")
    for time, row in events():
        start = time - row.startswith("place")
        yield clock(start), clock(start + 1), *row.split(",", 1)


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("Start Timestamp,Complete Timestamp,Activity,Resource,Part", "{0},{1},{2},{3}"),
        ("start_timestamp,time:timestamp,concept:name,org:resource,part", "{0},{1},{2},{3}"),
        ("start,duration,action,station,part", "{0},1,{2},{3}"),
        ("time,event,state,station,part", "{0},{2},BEGIN,{3}\n{1},{2},END,{3}"),
        ("time,event,station,part", "{0},{2}_start,{3}\n{1},{2}_done,{3}"),
    ],
)
def test_a_pick_counts_from_its_start_and_a_place_to_its_end(header, spelling):
    schedule = read([header, *(spelling.format(*half) for half in halves())])
    assert_is_the_run(schedule)
    assert not schedule.warnings


def test_serial_numbers_in_the_part_column_of_a_one_type_cell():
    trips = ["0,pick,I", "4,place,M1", "34,pick,M1", "40,place,O"]
    rows = ["time,action,station,part", *(f"{trip},SN-00417" for trip in trips)]
    schedule = read(rows, ONE_TYPE)
    assert [move.part for move in schedule.moves] == ["P1", "P1"]
    assert "serial numbers" in schedule.warnings[0].message
    assert "unknown part" in refusal([row.replace("SN-00417", "P2") for row in rows], cell=ONE_TYPE)


def test_alarms_keep_their_times_over_midnight():
    rows = printed(at("%H:%M:%S", datetime(2027, 5, 19, 23, 58)))
    rows[0] += ",message"
    rows[1:1] = ["23:57:00,alarm,,,Air low", "?,alarm,,,No time"]
    rows += ["23:59:00,Door open,M1,,", "00:01:00,Pick retry 2,M1,,"]
    schedule = read(rows, ignore="pick retry*")
    assert_is_the_run(schedule)
    assert [event[:2] for event in schedule.skipped] == [
        (-60, "alarm: Air low"),
        (60, "Door open"),
        (180, "Pick retry 2"),
    ]
    assert schedule.warnings[0].message.endswith('2 "alarm" and 1 "Door open"')


THEIRS = {"time": "Zeit", "action": "Meldung", "station": "Anlage", "part": "Teil", "pick": "AUS"}
THEIRS |= {"place": "EIN", "M1": "L4.OP10"}
PROFILE = """tolerance = "20 ms"
ignore = ["Pick retry"]
[column]
time = "Zeit"
action = "Meldung"
station = "Anlage"
part = "Teil"
[alias]
AUS = "pick"
EIN = "place"
L4.OP10 = "M1"
4711 = "A"
"""


def in_their_words():
    text = "\n".join(printed(at("%d.%m.%Y %H:%M:%S"))).replace(",A", ",4711")
    for ours, theirs in THEIRS.items():
        text = text.replace(ours, theirs)
    return [*text.split("\n"), "19.05.2027 07:00:00,Pick retry,I,"]


def test_a_profile_maps_a_plants_words_and_options_go_over_it(tmp_path):
    (profile := tmp_path / "plant.toml").write_text(PROFILE)
    schedule = read(in_their_words(), profile=profile)
    assert_is_the_run(schedule)
    assert (schedule.tolerance, schedule.warnings) == (Fraction(1, 50), ())
    assert read(in_their_words(), profile=profile, tolerance=0).tolerance == 0


def test_each_refusal_prints_the_options_that_mend_it():
    rows = in_their_words()
    wanted = "--column time=Zeit --column action=HEADER --column station=Anlage --column part=Teil"
    assert wanted in refusal(rows)
    said = refusal(rows, column=dict(list(THEIRS.items())[:4]))
    for option in ("--alias AUS=ACTION", "--ignore 'Pick retry'"):
        assert option in said
    assert "--alias L4.OP10=STATION" in refusal(
        [row.replace("M1", "L4.OP10") for row in printed(str)]
    )


def test_a_log_is_not_retimed_for_want_of_its_time_column():
    assert "--column time=Zeitpunkt" in refusal(printed(str, "Zeitpunkt"))
    steps = iter(range(1, 100))
    assert not read(printed(lambda _: next(steps), "step")).is_timed


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"column": "tmie=time"}, 'unknown field "tmie"; did you mean "time"'),
        ({"column": "part=Teil"}, 'unknown column "Teil"'),
        ({"column": "time"}, "FIELD=HEADER"),
        ({"alias": "X=M11"}, 'did you mean "M1"'),
        ({"timezone": "Europe/Berlim"}, 'did you mean "Europe/Berlin"'),
        ({"tolerance": -1}, "never negative"),
        ({"tolerance": "soon"}, "not a number"),
    ],
)
def test_a_wrong_option_is_refused(options, cause):
    assert cause in refusal(printed(str), **options)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("tolerence = 1", 'did you mean "tolerance"'), ("alias = [1]", "THEIRS=OURS"), ("[", "TOML")],
)
def test_a_wrong_profile_is_refused(tmp_path, text, cause):
    (tmp_path / "p.toml").write_text(text)
    said = refusal(printed(str), profile=tmp_path / "p.toml")
    assert cause in said
    assert "p.toml" in said


def test_a_table_of_moves_has_the_same_clock():
    stamp = local(BERLIN, datetime(2027, 10, 31, 0, 58, tzinfo=UTC))
    rows = ["Teil,from,to,start,end"] + [
        f"{part},{source},{target},{stamp(46 * lap + start)},{stamp(46 * lap + end)}"
        for lap in range(6)
        for start, end, source, target, part in CYCLE
    ]
    with pytest.raises(ScheduleError, match="--timezone"):
        read(rows, column="part=Teil")
    assert read(rows, column="part=Teil", timezone="Europe/Berlin").moves[-1].end == 270
