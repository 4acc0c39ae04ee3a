import codecs
import io
import os
from pathlib import Path

import pytest

from celllang.model.errors import CellError, InputError
from celllang.text.decoding import decode, plain
from celllang.text.files import read_text, refuse_overwrite, write_file

TEXT = "part “CAFÉ” – 12 €\nmachine Fräse\n"


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "cp1252"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_text_is_the_same_however_it_was_saved(mark, encoding, line_end):
    assert decode(mark + TEXT.replace("\n", line_end).encode(encoding), None) == TEXT


def test_an_accent_stored_apart_joins_its_letter():
    assert decode("Fra\u0308se".encode(), None) == "Fr\xe4se"


def test_plain_text_keeps_its_columns():
    assert plain("“a”\xa0M1’ – b") == '"a" M1\' - b'


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a\nСтанок".encode("cp1251"), "2: the encoding is neither Unicode nor cp1252"),
        ("a\n机床车间".encode("gbk"), "2: the encoding is neither Unicode nor cp1252"),
        ("é\n".encode() + b"\xe9", "2: the file mixes UTF-8 with another encoding"),
        ("ab".encode("utf-16") + b"c", "UTF-16-LE but is damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_bytes_that_would_be_a_guess_are_refused(data, cause):
    with pytest.raises(CellError, match=cause):
        decode(data, "f", CellError)


def test_a_file_that_cannot_be_read_says_why(tmp_path):
    (tmp_path / "big").write_text("x" * 11)
    for name, cause in [("big", "over the limit"), ("none", "no such file"), ("", "cannot read")]:
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, 10)


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_text("-", 1000) == TEXT


def test_an_input_is_not_overwritten_by_any_name(tmp_path):
    source = tmp_path / "in"
    source.write_text("mine")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in ("in", "soft", "hard", f"../{tmp_path.name}/in"):
        with pytest.raises(InputError, match="is an input"):
            refuse_overwrite(tmp_path / name, [source])
    refuse_overwrite(tmp_path / "out", [source])


def test_a_file_on_standard_input_is_not_overwritten(tmp_path, monkeypatch):
    (tmp_path / "in").write_text("mine")
    with (tmp_path / "in").open() as stream, pytest.raises(InputError, match="is an input"):
        monkeypatch.setattr("sys.stdin", stream)
        refuse_overwrite(tmp_path / "in", ["-"])


def test_no_file_is_called_after_a_stream(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="name of a file"):
        write_file("-", "text")
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="no space left"):
        write_file(tmp_path / "out", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_file(link, "né")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"n\xc3\xa9", 0o640)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_file(pipe, "through")
        assert reader.read() == "through"
    assert Path(pipe).is_fifo()
