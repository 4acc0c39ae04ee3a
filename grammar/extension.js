// With package.json, makes this folder a VS Code extension that starts the language server.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("celllang").get("path"), args: ["lsp"] };
  client = new LanguageClient("celllang", server, { documentSelector: [{ language: "cell" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
