from tests.support.cases import CASES, cell_path

SCHEDULES = CASES / "schedules"


def test_with_no_schedule_the_optimum_is_explained(cli):
    found = cli("explain", cell_path("example-1"), "--time-limit", 300, "--json").json
    # M2 makes 84 and 57, and each part costs it 4 eps + 6 delta more.
    assert (found["time_per_set"], found["sensitivity"]) == (173, {"eps": 8, "delta": 12})
    assert sum(link["time"] for link in found["critical"]) == 173
    assert found["what_if"][:2] == [
        {"statement": "split any", "time_per_set": 142, "gain": 31, "proved": True},
        {"statement": "cycle 2 sets", "time_per_set": 138, "gain": 35, "proved": True},
    ]


def test_a_poor_order_is_compared_with_the_best(cli):
    ran = cli("explain", cell_path("flow-shop"), SCHEDULES / "forward.txt", "--time-limit", 300)
    assert ran.status == 0
    assert "Shortening work on M1, M2 and M3 would pay most" in ran.out
    assert "Another order: 42 a set, a gain of 49 (54%), proved." in ran.out


def test_a_schedule_with_slack_is_explained_at_its_best_timing(cli):
    ran = cli("explain", cell_path("example-1"), SCHEDULES / "slack.json", "--time-limit", 0.1)
    assert "173 a set\nAs given, the cycle takes 180." in ran.out


def test_a_valid_schedules_warnings_go_to_standard_error(cli, tmp_path):
    path = tmp_path / "slow.csv"
    path.write_text("part,from,to,start,end\nP1,I,M1,0,9\nP1,M1,O,109,115\n")
    ran = cli("explain", cell_path("one-part"), path, "--time-limit", 0.1, "--json")
    assert (ran.status, ran.json["time_per_set"]) == (0, 116)
    assert "warning slow-move" in ran.err


def test_an_invalid_schedule_gets_its_verdict(cli):
    ran = cli("explain", cell_path("example-1"), SCHEDULES / "early.json", "--json")
    assert (ran.status, ran.json["violations"][0]["rule"]) == (1, "early-unload")


def test_a_cell_with_no_cycle_has_nothing_to_explain(cli):
    ran = cli("explain", cell_path("no-cycle"), "--json")
    assert (ran.status, ran.json["status"], ran.json["time_per_set"]) == (1, "infeasible", None)
