"""`parts from "parts.csv"`: each row becomes the statements that would say the same."""

from pathlib import Path

from celllang.language import syntax
from celllang.language.findings import Findings
from celllang.language.parser import Document
from celllang.language.part_list.listing import Listing
from celllang.language.part_list.rows import RowReader
from celllang.language.syntax import Statement, Token
from celllang.model.errors import CellError


def include_part_lists(document: Document) -> list[Path]:
    """Put each list's parts in the place of its statement. Gives the files."""
    findings = Findings(document.file, document.errors)
    folder = Path(document.file or "").parent
    paths: list[Path] = []
    statements: list[Statement] = []
    for statement in document.statements:
        if not isinstance(statement, syntax.PartList):
            statements.append(statement)
            continue
        path = _located(folder, statement.path.name)
        if path in paths:
            findings.error(statement.path, "this list is already read; remove one of the lines")
        elif listing := _read(path, statement.path, findings):
            statements += RowReader(listing, document, findings).statements(statement.path)
        else:
            document.broken.add("parts")
        paths.append(path)
    document.statements = statements
    if findings.has_errors:
        document.errors = findings.diagnostics
    else:
        document.notes = findings.diagnostics
    return paths


def _located(folder: Path, name: str) -> Path:
    # A cell written on Windows may use backslashes. "-" is a file here, not a stream.
    path = folder / name.replace("\\", "/")
    return path.absolute() if str(path) == "-" else path


def _read(path: Path, place: Token, findings: Findings) -> Listing | None:
    try:
        return Listing(path)
    except CellError as error:
        for found in error.diagnostics:
            if found.line:
                findings.add(found)
            else:
                findings.error(place, f"{path}: {found.message}")
        return None
