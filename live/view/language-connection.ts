// The language service for a page's editor: the server of `gridpatch lsp`, over a socket.
// The entry point must have imported the library's part for its platform: `vscode-languageserver/node` or `/browser`.
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  createConnection,
  createProtocolConnection,
  type DataCallback,
  type Disposable,
  type Message,
} from "vscode-languageserver";
import { orNothing } from "../../runtime/or-nothing.ts";
import { LanguageServer } from "../service/server.ts";
import type { LivePatch } from "../session/live-patch.ts";
import type { Socket } from "./socket.ts";

class SocketReader extends AbstractMessageReader {
  readonly #socket: Socket;

  constructor(socket: Socket) {
    super();
    this.#socket = socket;
  }

  listen(take: DataCallback): Disposable {
    this.#socket.onMessage = (data) => {
      const message = orNothing(() => JSON.parse(String(data)) as Message | null);
      if (message?.jsonrpc === "2.0") take(message);
      else this.#socket.refuse();
    };
    return { dispose() {} };
  }
}

class SocketWriter extends AbstractMessageWriter {
  readonly #socket: Socket;

  constructor(socket: Socket) {
    super();
    this.#socket = socket;
  }

  async write(message: Message): Promise<void> {
    this.#socket.send(JSON.stringify(message));
  }

  end(): void {}
}

export function serveLanguage(socket: Socket, live: LivePatch): void {
  // The library's own watchdog would end the process when the client says `exit`.
  const watchdog = { shutdownReceived: false, initialize() {}, exit() {} };
  const connection = createConnection(
    () => createProtocolConnection(new SocketReader(socket), new SocketWriter(socket)),
    watchdog,
  );
  const contextOf = () => ({
    ...live.workspace,
    file: live.draft.source.file.replace(/\.pd$/i, ".gp"),
    params: live.params,
  });
  const server = new LanguageServer(connection, { contextOf });
  socket.onClose.add(() => server.close());
  server.listen();
}
