"""The language server: `Draft` and the formatter, in the protocol's terms."""

import asyncio
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from celllang.language.formatter import format_cell
from celllang.lsp.draft import Draft
from celllang.lsp.positions import Positions
from celllang.model.errors import CellError, Diagnostic
from celllang.text.decoding import tidy

_PAUSE = 0.1  # seconds without a keystroke before a file is checked again
_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "parameter": types.CompletionItemKind.Variable,
    "station": types.CompletionItemKind.Class,
    "robot": types.CompletionItemKind.Interface,
    "unit": types.CompletionItemKind.Unit,
    "part": types.CompletionItemKind.Struct,
}

# Whole texts are sent, since pygls applies partial edits by other line ends than the protocol's.
server = LanguageServer(
    "celllang", version("celllang"), text_document_sync_kind=types.TextDocumentSyncKind.Full
)
_draft = lru_cache(maxsize=8)(Draft)


class _Open:
    """An open file."""

    def __init__(self, uri: str) -> None:
        self.uri = uri
        self.file = to_fs_path(uri)
        self.text = server.workspace.get_text_document(uri).source
        self.lines = tidy(self.text).split("\n")
        self.positions = Positions(self.text, server.workspace.position_codec.client_num_units)

    @property
    def draft(self) -> Draft:
        return _draft(self.text, self.file)

    def place(self, position: types.Position) -> tuple[int, int]:
        return self.positions.ours(position.line, position.character)

    def range(self, line: int, start: int, end: int) -> types.Range:
        first, last = (types.Position(*self.positions.theirs(line, at)) for at in (start, end))
        return types.Range(first, last)

    def diagnostic(self, found: Diagnostic) -> types.Diagnostic:
        """One that has no place in this file is shown on a line that bears on it."""
        is_here = found.file == self.file
        if is_here and found.line and found.column and found.end_column:
            span = self.range(found.line, found.column, found.end_column)
        else:
            name = "" if is_here else Path(found.file or "").name
            line = next((n for n, text in enumerate(self.lines, 1) if f'{name}"' in text), 1)
            line = line if name else 1
            span = self.range(line, 1, len(self.lines[line - 1]) + 1)
        severity = types.DiagnosticSeverity
        mild = severity.Information if found.is_note else severity.Warning
        return types.Diagnostic(
            range=span,
            message=found.message if is_here else str(found),
            severity=mild if found.warning else severity.Error,
            code=found.warning,
            source="celllang",
        )


def _publish(uri: str, diagnostics: list[types.Diagnostic]) -> None:
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics))


def _check(uri: str) -> None:
    file = _Open(uri)
    _publish(uri, [file.diagnostic(found) for found in file.draft.diagnostics])


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _opened_or_saved(params: types.DidSaveTextDocumentParams) -> None:
    _draft.cache_clear()  # a part list may have changed
    _check(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
async def _changed(params: types.DidChangeTextDocumentParams) -> None:
    await asyncio.sleep(_PAUSE)
    uri = params.text_document.uri
    if server.workspace.get_text_document(uri).version == params.text_document.version:
        _check(uri)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    _publish(params.text_document.uri, [])


@server.feature(types.TEXT_DOCUMENT_HOVER)
def _hover(params: types.HoverParams) -> types.Hover | None:
    file = _Open(params.text_document.uri)
    text = file.draft.hover(*file.place(params.position))
    return types.Hover(types.MarkupContent(types.MarkupKind.PlainText, text)) if text else None


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def _completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    file = _Open(params.text_document.uri)
    return [
        types.CompletionItem(offer.text, kind=_KINDS[offer.kind], detail=offer.detail)
        for offer in file.draft.completions(*file.place(params.position))
    ]


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> types.Location | None:
    file = _Open(params.text_document.uri)
    token = file.draft.definition(*file.place(params.position))
    if token is None:
        return None
    if token.origin.file in (None, file.file):
        return types.Location(file.uri, file.range(token.line, token.column, token.end))
    row = types.Position(token.line - 1, 0)
    return types.Location(Path(token.origin.file or "").resolve().as_uri(), types.Range(row, row))


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def _formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    file = _Open(params.text_document.uri)
    try:
        formatted = format_cell(file.text)
    except CellError:
        return []
    if formatted.split("\n") == file.lines:
        return []
    end = types.Position(*file.positions.their_end())
    return [types.TextEdit(types.Range(types.Position(0, 0), end), formatted)]
