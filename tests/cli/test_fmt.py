import io


def test_check_changes_nothing_and_fmt_then_settles(cli, tmp_path):
    path = tmp_path / "a.cell"
    path.write_bytes(b"INPUT  I\r\n")
    assert (cli("fmt", "--check", path).status, path.read_bytes()) == (1, b"INPUT  I\r\n")
    assert (cli("fmt", path).status, path.read_bytes()) == (0, b"input I\r\n")
    assert cli("fmt", "--check", path) == (0, "", "")


def test_a_file_that_does_not_parse_is_left_alone_and_stops_no_other(cli, tmp_path):
    bad, good = tmp_path / "bad.cell", tmp_path / "good.cell"
    bad.write_text("INPUT  I\npart\n")
    good.write_text("INPUT  I")
    status, _, err = cli("fmt", bad, good)
    assert (status, bad.read_text(), good.read_text()) == (2, "INPUT  I\npart\n", "input I\n")
    assert "bad.cell:2:1" in err


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("let  ε=1"))
    assert cli("fmt", "-") == (0, "let ε = 1\n", "")
