// The language service behind the Language Server Protocol. `gridpatch lsp` and the live view's page both connect here.

import {
  type CompletionItem,
  CompletionItemKind,
  type Connection,
  DiagnosticSeverity,
  LSPErrorCodes,
  type MarkupContent,
  type Position,
  type Range,
  ResponseError,
  type ServerCapabilities,
  SymbolKind,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { fail, PatchError } from "../../runtime/index.ts";
import { formatPatch } from "../../runtime/language/layout.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import { resolve } from "../../runtime/paths.ts";
import { type Candidate, complete } from "./completion.ts";
import { describe } from "./describe.ts";
import { diagnosticsOf } from "./diagnostics.ts";
import { type DocumentContext, PatchDocument, type Span } from "./document.ts";
import { descriptionAt, type Help, helpOf, hoverAt, signatureAt, wordAt } from "./hover.ts";
import { markdownOf, plainTextOf } from "./markup.ts";
import { type PatchSymbol, Symbols } from "./symbols.ts";

const ITEM_KINDS: Readonly<Record<Candidate["kind"], CompletionItemKind>> = {
  class: CompletionItemKind.Class,
  box: CompletionItemKind.Variable,
  keyword: CompletionItemKind.Keyword,
  param: CompletionItemKind.Constant,
  message: CompletionItemKind.Method,
  value: CompletionItemKind.EnumMember,
  file: CompletionItemKind.File,
};

const SYMBOL_KINDS = { box: SymbolKind.Variable, param: SymbolKind.Constant, def: SymbolKind.Class };

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ["[", "#", "$", "/"], resolveProvider: true },
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: [" "], retriggerCharacters: [",", "]"] },
  definitionProvider: true,
  referencesProvider: true,
  documentSymbolProvider: true,
  renameProvider: { prepareProvider: true },
  documentFormattingProvider: true,
};

function positionIn(document: PatchDocument, offset: number): Position {
  const { line, column } = document.placeAt(offset);
  return { line: line - 1, character: column - 1 };
}

const rangeIn = (document: PatchDocument, { from, to }: Span): Range => ({
  start: positionIn(document, from),
  end: positionIn(document, to),
});

/** A mistake of the user's becomes a refusal that the editor shows as it is. */
function refusing<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    throw new ResponseError(LSPErrorCodes.RequestFailed, failureLine(error, ""));
  }
}

export interface LanguageServerOptions {
  contextOf(uri: string): DocumentContext;
  /** For an editor that can open other files. */
  uriOf?(path: string): string;
  readonly version?: string;
}

export class LanguageServer {
  readonly #connection: Connection;
  readonly #options: LanguageServerOptions;
  readonly #open = new TextDocuments(TextDocument);
  readonly #parsed = new Map<string, PatchDocument>();
  /** The documents whose diagnostics are out of date. */
  readonly #stale = new Set<string>();
  #takesMarkdown = false;
  /** Where completion was last asked for, which is where a class's help is looked up from. */
  #completing: TextDocumentPositionParams | undefined;

  constructor(connection: Connection, options: LanguageServerOptions) {
    this.#connection = connection;
    this.#options = options;
    connection.onInitialize(({ capabilities }) => {
      this.#takesMarkdown = capabilities?.textDocument?.hover?.contentFormat?.includes("markdown") ?? false;
      return { capabilities: CAPABILITIES, serverInfo: { name: "gridpatch", version: options.version } };
    });
    this.#open.onDidChangeContent(({ document }) => this.#invalidate(document.uri));
    // The saved file may be a box in the others.
    this.#open.onDidSave(() => this.#open.keys().forEach((uri) => void this.#invalidate(uri)));
    this.#open.onDidClose(({ document: { uri } }) => {
      this.#parsed.delete(uri);
      this.#stale.delete(uri);
      connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    this.#serveHelp();
    this.#serveSymbols();
    this.#serveFormatting();
  }

  listen(): void {
    this.#open.listen(this.#connection);
    this.#connection.listen();
  }

  close(): void {
    this.#stale.clear();
    this.#connection.dispose();
  }

  #documentAt(uri: string): PatchDocument {
    const text = this.#open.get(uri)?.getText();
    if (text === undefined) throw new ResponseError(LSPErrorCodes.RequestFailed, `${uri} is not open`);
    const document = this.#parsed.get(uri) ?? new PatchDocument(text, this.#options.contextOf(uri));
    this.#parsed.set(uri, document);
    return document;
  }

  #locate({ textDocument, position }: TextDocumentPositionParams): { document: PatchDocument; offset: number } {
    const document = this.#documentAt(textDocument.uri);
    return { document, offset: document.offsetOf({ line: position.line + 1, column: position.character + 1 }) };
  }

  /** Diagnostics wait a moment, so that the request which follows a keystroke is answered first. */
  #invalidate(uri: string): void {
    this.#parsed.delete(uri);
    if (this.#stale.has(uri)) return;
    this.#stale.add(uri);
    setTimeout(() => this.#publish(uri), 2);
  }

  #publish(uri: string): void {
    if (!this.#stale.delete(uri)) return;
    try {
      const document = this.#documentAt(uri);
      const diagnostics = diagnosticsOf(document).map(({ severity, message, ...span }) => ({
        range: rangeIn(document, span),
        severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
        source: "gridpatch",
        message,
      }));
      this.#connection.sendDiagnostics({ uri, version: this.#open.get(uri)?.version, diagnostics });
    } catch (error) {
      this.#connection.console.error(failureLine(error));
    }
  }

  #markup(help: Help): MarkupContent {
    return this.#takesMarkdown
      ? { kind: "markdown", value: markdownOf(help) }
      : { kind: "plaintext", value: plainTextOf(help) };
  }

  #serveHelp(): void {
    const connection = this.#connection;
    connection.onCompletion((params) => {
      const { document, offset } = this.#locate(params);
      const { word, candidates } = complete(document, document.blockAt(offset), document.statementBefore(offset));
      const range = rangeIn(document, { from: offset - word.length, to: offset });
      const isQuoted = document.text[offset - word.length - 1] === '"';
      const items = candidates.map(({ label, kind, detail, isForJob }): CompletionItem => {
        const needsQuotes = kind === "file" && !isQuoted && /[\s(){}[\],;]/.test(label);
        return {
          label,
          kind: ITEM_KINDS[kind],
          detail,
          ...(isForJob && { filterText: word }),
          textEdit: { range, newText: needsQuotes ? `"${label}"` : label },
        };
      });
      this.#completing = params;
      // Paths change with each folder that is typed, and a rarely used class appears only once its name is begun.
      return { isIncomplete: candidates.some(({ kind }) => kind === "file" || kind === "class"), items };
    });
    connection.onCompletionResolve((item) => {
      if (item.kind !== CompletionItemKind.Class || !this.#completing) return item;
      const { document, offset } = this.#locate(this.#completing);
      const description = describe(item.label, document, document.blockAt(offset));
      return description ? { ...item, documentation: this.#markup(helpOf(description)) } : item;
    });
    connection.onHover((params) => {
      const { document, offset } = this.#locate(params);
      const hover = hoverAt(document, new Symbols(document), offset);
      return hover ? { contents: this.#markup(hover.help), range: rangeIn(document, hover.span) } : null;
    });
    connection.onSignatureHelp((params) => {
      const { document, offset } = this.#locate(params);
      const signature = signatureAt(document, offset);
      if (!signature) return null;
      const { label, help, active } = signature;
      const parameters = signature.parameters.map(({ from, to }) => ({ label: [from, to] as [number, number] }));
      return { signatures: [{ label, documentation: help, parameters }], activeSignature: 0, activeParameter: active };
    });
  }

  #serveSymbols(): void {
    const connection = this.#connection;
    const symbolAt = (params: TextDocumentPositionParams) => {
      const { document, offset } = this.#locate(params);
      const symbols = new Symbols(document);
      const located = (span: Span) => ({ uri: params.textDocument.uri, range: rangeIn(document, span) });
      return { document, offset, symbols, located, ...symbols.at(offset) };
    };
    const renamable = (symbol?: PatchSymbol): PatchSymbol =>
      symbol ?? fail("only the name of a box, a param or a def can be renamed");
    connection.onDefinition((params) => {
      const { document, offset, symbol, located } = symbolAt(params);
      if (symbol) return located(symbol.declaration);
      const { cursor } = wordAt(document, offset);
      const file = cursor.within === "class" ? descriptionAt(document, offset, cursor)?.file : undefined;
      const uri = file && this.#options.uriOf?.(resolve(file));
      return uri ? { uri, range: rangeIn(document, { from: 0, to: 0 }) } : null;
    });
    connection.onReferences((params) => {
      const { symbol, located } = symbolAt(params);
      const uses = symbol?.uses.filter((use) => params.context?.includeDeclaration || use !== symbol.declaration);
      return uses?.toSorted((a, b) => a.from - b.from).map(located) ?? null;
    });
    connection.onPrepareRename((params) => {
      const { document, span } = symbolAt(params);
      return span ? rangeIn(document, span) : null;
    });
    connection.onRenameRequest((params) => {
      const { document, symbols, symbol } = symbolAt(params);
      const edits = refusing(() => symbols.rename(renamable(symbol), params.newName));
      const changes = edits.map((edit) => ({ range: rangeIn(document, edit), newText: edit.insert }));
      return { changes: { [params.textDocument.uri]: changes } };
    });
    connection.onDocumentSymbol(({ textDocument: { uri } }) => {
      const document = this.#documentAt(uri);
      return new Symbols(document).all.map(({ kind, name, declaration, block }) => ({
        name,
        kind: SYMBOL_KINDS[kind],
        location: { uri, range: rangeIn(document, declaration) },
        containerName: block.def?.name,
      }));
    });
  }

  #serveFormatting(): void {
    this.#connection.onDocumentFormatting(({ textDocument }) => {
      const document = this.#documentAt(textDocument.uri);
      const { text } = document;
      const laidOut = refusing(() => formatPatch(text, document.context.file));
      if (laidOut === text) return [];
      // Only the lines between the first change and the last are replaced, so that a cursor outside them stays.
      const [old, lines] = [text, laidOut].map((each) => each.split(/(?<=\n)/));
      let first = 0;
      while (first < old.length && old[first] === lines[first]) first++;
      let kept = 0;
      while (first + kept < Math.min(old.length, lines.length) && old.at(-1 - kept) === lines.at(-1 - kept)) kept++;
      const [from, to] = [first, old.length - kept].map((count) => old.slice(0, count).join("").length);
      return [{ range: rangeIn(document, { from, to }), newText: lines.slice(first, lines.length - kept).join("") }];
    });
  }
}
