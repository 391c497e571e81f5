// The extension for VS Code: starts `gridpatch lsp` for .gp files.
const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async () => {
  const [command, ...args] = workspace.getConfiguration("gridpatch").get("server");
  // On Windows, npm installs a command as a batch file, which only a shell can start.
  const server = { command, args, options: { shell: process.platform === "win32" } };
  client = new LanguageClient("gridpatch", server, { documentSelector: [{ language: "gridpatch" }] });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(
      `Cannot start ${command}. Install gridpatch, or give its path in the setting gridpatch.server.`,
    );
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
