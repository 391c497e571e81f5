// A client of `gridpatch lsp` that speaks in bare messages.
import { createProtocolConnection } from "vscode-languageserver/node";

/** `request` takes a method of `textDocument/`. `open` gives the diagnostics of a text, as `change` does. */
export async function clientOf(child, capabilities = {}) {
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const waiting = new Map();
  let version = 0;
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  connection.listen();
  const initialized = await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities });
  const notify = (method, uri, document, more) =>
    new Promise((resolve) => {
      waiting.set(uri, resolve);
      connection.sendNotification(`textDocument/${method}`, {
        textDocument: { uri, version: ++version, ...document },
        ...more,
      });
    });
  return {
    connection,
    initialized,
    open: (uri, text) => notify("didOpen", uri, { languageId: "gridpatch", text }),
    change: (uri, ...contentChanges) => notify("didChange", uri, {}, { contentChanges }),
    close: (uri) => notify("didClose", uri),
    request: (method, uri, more) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...more }),
  };
}
