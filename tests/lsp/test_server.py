"""A whole conversation between pygls's client and `celllang lsp`, over its pipes."""

import asyncio
import sys

import pytest

from tests.support.cell_texts import BASE

types = pytest.importorskip("lsprotocol.types")
lsp_client = pytest.importorskip("pygls.lsp.client")

# The robot's face takes two of the protocol's columns.
FAULTY = BASE + 'let eps = 3\npart "🤖" time 2 eps on M3\nparts from "p.csv"\n'
MENDED = FAULTY.replace("M3", "M2").replace("let eps = 3", "LET eps=3\nlet spare = 1")


def span(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))


async def converse(folder):
    client = lsp_client.LanguageClient("test", "1")
    published = asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def receive(params):
        published.put_nowait(params.diagnostics)

    await client.start_io(sys.executable, "-m", "celllang", "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    client.initialized(types.InitializedParams())
    try:
        await edit(client, published, folder)
    finally:
        await client.shutdown_async(None)
        client.exit(None)
        await client.stop()


async def edit(client, published, folder):
    uri = (folder / "my cell.cell").as_uri()
    file = types.TextDocumentIdentifier(uri)
    (folder / "p.csv").write_text("part,time\nB,soon\n")
    item = types.TextDocumentItem(uri, "cell", 1, FAULTY)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    unknown, in_list = await published.get()
    assert (unknown.range, unknown.severity) == (span(7, 24, 26), types.DiagnosticSeverity.Error)
    assert in_list.range.start.line == 8
    assert "p.csv:2" in in_list.message

    on_eps, after_on = types.Position(7, 17), types.Position(7, 24)
    hover = await client.text_document_hover_async(types.HoverParams(file, on_eps))
    assert hover.contents.value == "eps = 3\n2 eps = 6"
    place = await client.text_document_definition_async(types.DefinitionParams(file, on_eps))
    assert (place.uri, place.range) == (uri, span(6, 4, 7))
    offers = await client.text_document_completion_async(types.CompletionParams(file, after_on))
    assert [offer.label for offer in offers] == ["M1", "M2"]

    (folder / "p.csv").write_text("part,time\nB,5\n")
    change = types.TextDocumentContentChangeWholeDocument(MENDED)
    versioned = types.VersionedTextDocumentIdentifier(version=2, uri=uri)
    client.text_document_did_change(types.DidChangeTextDocumentParams(versioned, [change]))
    assert [found.code for found in await published.get()] == ["unused-parameter"]

    request = types.DocumentFormattingParams(file, types.FormattingOptions(2, True))
    [replacement] = await client.text_document_formatting_async(request)
    assert replacement.new_text == MENDED.replace("LET eps=3", "let eps = 3")
    assert replacement.range == types.Range(types.Position(0, 0), types.Position(10, 0))

    client.text_document_did_save(types.DidSaveTextDocumentParams(file))
    assert len(await published.get()) == 1
    client.text_document_did_close(types.DidCloseTextDocumentParams(file))
    assert not await published.get()


def test_an_editing_session(tmp_path):
    asyncio.run(asyncio.wait_for(converse(tmp_path), 120))


def test_without_the_extra_the_command_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    status, _, err = cli("lsp")
    assert status == 2
    assert "pygls" in err
