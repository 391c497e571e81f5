// A document is a patch's tie to its file. Each revision of the running patch belongs to one.
import { host } from "../../runtime/host.ts";
import { readSourceFile } from "../../runtime/language/source.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { locatePatch, PatchFiles } from "../../runtime/patch/library.ts";
import { exists, resolve } from "../../runtime/paths.ts";
import { encodeLike, toUtf8 } from "../../runtime/text.ts";
import { isSameText } from "../merge.ts";
import type { Vocabulary } from "../workspace.ts";
import { Draft } from "./draft.ts";

export class LiveDocument {
  /** The file that it was read from, or last saved to. */
  path: string;
  /** Whether a save may write there. A Pure Data file, a ready patch and a new patch need a name first. */
  isWritable: boolean;
  /** The text of the file that the running patch descends from. */
  base: string;
  /** What stands for "no changes": the draft that was read, or the text that the session had when it saved. */
  clean: Draft | string;
  /** A text that someone else has put in the file, while the user has yet to say which version stays. */
  theirs: string | undefined;

  private constructor(path: string, isWritable: boolean, base: string, clean: Draft | string) {
    this.path = path;
    this.isWritable = isWritable;
    this.base = base;
    this.clean = clean;
  }

  static untitled(path = "untitled.gp"): LiveDocument {
    return new LiveDocument(path, false, "", "");
  }

  /** A patch by its path, or by its name on the search path. */
  static read(name: string, { path }: Vocabulary): { document: LiveDocument; draft: Draft } {
    const files = new PatchFiles();
    const source = files.read(locatePatch(name, path));
    const text = files.texts.get(source.file) ?? "";
    const draft = source.model.isLenient ? Draft.ofModel(source) : Draft.ofText(text, source.file);
    const isOwn = resolve(source.folder) !== resolve(host.files.readyPatches);
    const isWritable = draft.isText && isOwn && host.files.kindOf(source.file) === "file";
    return { document: new LiveDocument(source.file, isWritable, text, draft), draft };
  }

  /** The text of the file, if someone else has changed it. */
  changedText(): string | undefined {
    const text = exists(this.path) ? readSourceFile(this.path).text : undefined;
    return text === undefined || isSameText(text, this.base) ? undefined : text;
  }

  /** Takes a text of the file as the one to build on. */
  rebase(text: string, clean: Draft | string = text): void {
    this.base = text;
    this.clean = clean;
    this.theirs = undefined;
  }
}

/** A text with the line ends and the encoding of the file that it is to replace. */
export function bytesFor(file: string, text: string): Uint8Array {
  const old = exists(file) ? orNothing(() => readSourceFile(file)) : undefined;
  const lineEnd = /\r\n?|\n/.exec(old?.text ?? "")?.[0] ?? "\n";
  return old ? encodeLike(old.bytes, text.replaceAll("\n", lineEnd)) : toUtf8(text);
}
