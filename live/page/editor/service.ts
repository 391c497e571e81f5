// The editor's connection to the language service: diagnostics, completion, help, definitions, renaming and formatting.
import { autocompletion, type Completion, type CompletionSource } from "@codemirror/autocomplete";
import {
  findReferencesKeymap,
  formatKeymap,
  hoverTooltips,
  jumpToDefinition,
  jumpToDefinitionKeymap,
  LSPClient,
  LSPPlugin,
  renameKeymap,
  serverCompletionSource,
  serverDiagnostics,
  signatureHelp,
} from "@codemirror/lsp-client";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { CompletionItem } from "vscode-languageserver";
import { element } from "../dom.ts";
import type { Transport } from "../transport.ts";

/** The server knows which file the page edits, whatever it is called here. */
const URI = "untitled:patch";
/** A runaway holds up every answer until it is interrupted. */
const TIMEOUT_MS = 24 * 3600_000;
/** Diagnostics wait for a pause in the typing. */
const SYNC_DELAY_MS = 250;
const CLASS_KIND = 7;

/** The help on a class, which is fetched only for the one that is highlighted. */
async function helpOn({ label, displayLabel }: Completion, plugin: LSPPlugin): Promise<HTMLElement | null> {
  const item: CompletionItem = { label: displayLabel ?? label, kind: CLASS_KIND };
  const { documentation } = await plugin.client.request<CompletionItem, CompletionItem>("completionItem/resolve", item);
  if (!documentation) return null;
  const help = element("div", "cm-lsp-documentation");
  // The service has escaped whatever came from a patch.
  help.innerHTML = plugin.docToHTML(documentation);
  return help;
}

const completions: CompletionSource = async (context) => {
  const plugin = context.view && LSPPlugin.get(context.view);
  const result = await serverCompletionSource(context);
  if (!plugin || !result) return null;
  const info = (option: Completion): Promise<HTMLElement | null> => helpOn(option, plugin);
  const options = result.options.map((option) => (option.type === "class" ? { ...option, info } : option));
  return { ...result, options };
};

const jumpOnClick = EditorView.domEventHandlers({
  mousedown(event, view) {
    const anchor = (event.ctrlKey || event.metaKey) && view.posAtCoords(event);
    if (typeof anchor !== "number") return false;
    view.dispatch({ selection: { anchor } });
    view.focus();
    return jumpToDefinition(view);
  },
});

export function languageService(transport: Transport): Extension {
  const client = new LSPClient({ timeout: TIMEOUT_MS, extensions: [serverDiagnostics()] });
  const handlers = new Set<(message: string) => void>();
  const send = transport("lsp", {
    onOpen() {
      if (client.connected) client.disconnect();
      client.connect({ send, subscribe: (each) => handlers.add(each), unsubscribe: (each) => handlers.delete(each) });
    },
    onMessage: (data) => handlers.forEach((handler) => void handler(String(data))),
  });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const syncSoon = EditorView.updateListener.of(({ docChanged }) => {
    if (!docChanged) return;
    clearTimeout(timer);
    timer = setTimeout(() => client.sync(), SYNC_DELAY_MS);
  });
  return [
    client.plugin(URI),
    syncSoon,
    autocompletion({ override: [completions], icons: false, defaultKeymap: false }),
    hoverTooltips(),
    signatureHelp(),
    jumpOnClick,
    keymap.of([...formatKeymap, ...renameKeymap, ...jumpToDefinitionKeymap, ...findReferencesKeymap]),
  ];
}
