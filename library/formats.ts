// The formats of plug-ins. Each is registered as a checked copy, whose functions report mistakes at their own lines.

import { formats } from "../formats/index.ts";
import type { ByteReader } from "../formats/io/byte-reader.ts";
import type { Picture } from "../formats/io/description.ts";
import type { Format, Owner, Reader, Writer } from "../formats/io/format.ts";
import { checkArray, checkChoice, checkFunction, checkObject, ifGiven, refuse } from "../runtime/arguments.ts";
import { fail } from "../runtime/errors.ts";
import { checkGrid, Grid } from "../runtime/grid/grid.ts";
import type { Settings } from "../runtime/patch/settings.ts";
import type { CallerCode } from "./caller-code.ts";
import { checkStrings, copyOfDeclaration, copyOfRecord, plugInOf } from "./declarations.ts";
import { copyOfMessage } from "./messages.ts";

export function defineFormat<S extends Settings = Record<never, never>>(declaration: Format<S>): Format {
  plugInOf(declaration, defineFormat);
  return declaration as unknown as Format;
}

/** Makes formats available to `#in`, `#out` and the commands. */
export function registerFormat(...added: readonly Format[]): void {
  for (const declaration of added) {
    const code = plugInOf(declaration, registerFormat);
    code.check(() => formats.add(copyOfFormat(declaration, code)));
  }
}

type Method = (...args: never[]) => unknown;

function checkFrame(name: string, value: unknown): Grid | Picture {
  return (value as Partial<Picture> | undefined)?.grid instanceof Grid ? (value as Picture) : checkGrid(name, value);
}

function checkedDecoder(decode: NonNullable<Format["decode"]>, code: CallerCode): Format["decode"] {
  const starts = new WeakMap<ByteReader, number>();
  return (input, options) =>
    code.check(() => {
      if (starts.get(input) === input.position)
        fail("decode takes no bytes from its input, so the frames would never end", "INVALID_ARG");
      starts.set(input, input.position);
      const result = decode(input, options);
      const name = "the result of decode";
      return Array.isArray(result) ? checkArray(name, result, checkFrame) : [checkFrame(name, result)];
    });
}

function checkBytes(name: string, value: unknown): Uint8Array {
  return value instanceof Uint8Array ? value : refuse("a Buffer or a Uint8Array", name, value);
}

function checkedEncoder(encode: NonNullable<Format["encode"]>, code: CallerCode): Format["encode"] {
  return (frames, options) =>
    code.check(() => {
      const pieces: unknown = encode(frames, options);
      const name = "the result of encode";
      const isIterable = typeof pieces === "object" && Symbol.iterator in Object(pieces);
      if (!isIterable || ArrayBuffer.isView(pieces)) refuse("an array of Buffers", name, pieces);
      return checkArray(name, [...(pieces as Iterable<unknown>)], checkBytes);
    });
}

function checkedHost(owner: Owner, code: CallerCode): Owner {
  return {
    ...owner,
    react: (action) => owner.react(code.guarded("action", action)),
    emit: (message) => owner.emit(copyOfMessage("the message", message)),
  };
}

/** A reader or a writer with each of its methods guarded. It stays the plug-in's own object, with its own state. */
function checkedResource<T extends Reader | Writer>(name: string, resource: T, code: CallerCode): T {
  const fields = checkObject(`the result of ${name}`, resource) as unknown as Record<string | symbol, unknown>;
  const isReader = name === "readFile" || name === "openReader";
  checkFunction(`close in the result of ${name}`, fields.close);
  // A device that only takes messages may lack these, so that is an error only when one is called.
  const expected: unknown[] = isReader ? ["read", "seek"] : ["write"];
  const guarded = (what: string, action: unknown): Method => code.guarded(what, action as Method, resource);
  const guardedMessages = (methods: Record<string, Method>): Record<string, Method> =>
    copyOfRecord("messages", methods, (what, action) => code.guarded(what, action, methods));
  return new Proxy(resource, {
    get(_, key) {
      const value = fields[key];
      if (key === "messages" && value) return code.check(() => guardedMessages(value as Record<string, Method>));
      if (expected.includes(key) && typeof value !== "function")
        return () => code.check(() => checkFunction(`${String(key)} in the result of ${name}`, value));
      if (typeof value !== "function") return value;
      const method = guarded(String(key), value);
      return key === "read" ? () => code.check(() => ifGiven("the result of read", method(), checkGrid)) : method;
    },
  });
}

function copyOfFormat(declaration: Format, code: CallerCode): Format {
  const { suffixes, signature, holds, frames, features, decode, encode } = declaration;
  const guarded = <F extends Method>(name: string, action: F): F => code.guarded(name, action, declaration);
  const opener = <K extends "readFile" | "writeFile" | "openReader" | "openWriter">(name: K): Format[K] =>
    ifGiven(name, declaration[name], (_, action) => {
      const open = guarded(name, action) as (...args: unknown[]) => Reader | Writer;
      return (what: unknown, options: unknown, owner?: Owner) =>
        code.check(() => checkedResource(name, open(what, options, owner && checkedHost(owner, code)), code));
    }) as Format[K];
  return {
    ...copyOfDeclaration(declaration),
    suffixes: ifGiven("suffixes", suffixes, checkStrings)?.map((suffix) => suffix.replace(/^\./, "").toLowerCase()),
    signature: ifGiven("signature", signature, guarded),
    holds: ifGiven("holds", holds, (name) => checkChoice(name, holds, ["pictures", "grids"])),
    frames: ifGiven("frames", frames, (name) =>
      checkChoice(name, frames, ["one", "many", "many on request", "all at once"]),
    ),
    features: ifGiven("features", features, checkStrings) as Format["features"],
    decode: ifGiven("decode", decode, (name, action) => checkedDecoder(guarded(name, action), code)),
    encode: ifGiven("encode", encode, (name, action) => checkedEncoder(guarded(name, action), code)),
    readFile: opener("readFile"),
    writeFile: opener("writeFile"),
    openReader: opener("openReader"),
    openWriter: opener("openWriter"),
  };
}
