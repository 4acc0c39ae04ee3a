def test_a_row_of_the_experiment_is_that_of_the_generated_cell(cli, tmp_path):
    part = ("--levels", "21333", "--runs", 2, "--machines", 3, "--method", "stage1")
    rows = cli("experiment", *part, "--journal", tmp_path / "journal", "--json").json["rows"]
    assert [(row["levels"], row["seed"]) for row in rows] == [("21333", 1), ("21333", 2)]

    path = tmp_path / "a.cell"
    cli("generate", "--levels", "21333", "--seed", 2, "--machines", 3, "-o", path)
    assert cli("check", "--strict", path).status == 0
    path.write_text(f"{path.read_text()}cycle up to 8 sets\n")
    (alone,) = cli("compare", path, "--method", "stage1", "--json").json["rows"]
    assert alone["exact"] == rows[1]["exact"]


def test_generate_writes_to_standard_output(cli):
    assert cli("generate", "--levels", "11111").out.startswith('cell "Levels 11111, seed 1"\n')


def test_unknown_levels_are_bad_input(cli):
    for command in "generate", "experiment":
        assert cli(command, "--levels", "13111").status == 2
