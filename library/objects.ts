// The classes of plug-ins. Each is registered as a checked copy, whose functions report mistakes at their own lines.
import { classes } from "../objects/index.ts";
import {
  checkArray,
  checkChoice,
  checkInteger,
  checkObject,
  checkString,
  ifGiven,
  refuse,
} from "../runtime/arguments.ts";
import { fail } from "../runtime/errors.ts";
import { checkGrid, type Grid } from "../runtime/grid/grid.ts";
import type { Atom } from "../runtime/language/atoms.ts";
import type { Box, Example, Handlers, ObjectClass } from "../runtime/patch/object.ts";
import type { Settings } from "../runtime/patch/settings.ts";
import type { CallerCode } from "./caller-code.ts";
import { checkStrings, copyOfDeclaration, copyOfRecord, plugInOf } from "./declarations.ts";
import { copyOfAtoms, copyOfMessage } from "./messages.ts";
import { checkedBox } from "./plug-in-box.ts";

export function defineObject<S extends Settings = Record<never, never>>(declaration: ObjectClass<S>): ObjectClass {
  plugInOf(declaration, defineObject);
  return declaration as unknown as ObjectClass;
}

/** Makes classes available to every patch that is built from now on. */
export function registerObject(...added: readonly ObjectClass[]): void {
  for (const declaration of added) {
    const code = plugInOf(declaration, registerObject);
    code.check(() => classes.add("Plug-ins", copyOfClass(declaration, code)));
  }
}

const checkLines = (name: string, value: unknown): string | string[] =>
  typeof value === "string" ? value : checkStrings(name, value);

/** An example that is missing or unsound does not keep its class from running: only help needs it. */
function exampleOf({ name, example }: ObjectClass, code: CallerCode): Pick<ObjectClass, "example" | "exampleFault"> {
  try {
    if (example === undefined) fail(`the class ${name} has no example`, "INVALID_ARG");
    const { box, beside, send, gives } = checkObject("example", example);
    const copy: Example = {
      box: ifGiven("example.box", box, checkString),
      beside: ifGiven("example.beside", beside, checkLines)?.toString(),
      send: ifGiven("example.send", send, checkLines),
      gives: gives instanceof RegExp ? gives : (ifGiven("example.gives", gives, checkLines) ?? []),
    };
    return { example: copy };
  } catch (error) {
    return { example: { gives: [] }, exampleFault: `${(error as Error).message} ${code.note()}` };
  }
}

function argsOf({ args }: ObjectClass, settings: Settings, code: CallerCode): ObjectClass["args"] {
  if (args === undefined || args === "any") return args;
  const checkName = (name: string, value: unknown): string => {
    const setting = checkString(name, value).replace(/…$/, "");
    if (Object.keys(settings).length === 0) refuse("the name of a setting", name, value, "; the class has none");
    checkChoice(name, setting, Object.keys(settings));
    return value as string;
  };
  if (typeof args !== "function") return checkArray("args", args, checkName);
  const choose = code.guarded("args", args);
  return (atoms: readonly Atom[]) => code.check(() => checkArray("the result of args", choose(atoms), checkName));
}

function outletsOf({ outlets = 1 }: ObjectClass, code: CallerCode): ObjectClass["outlets"] {
  if (typeof outlets !== "function") return checkInteger("outlets", outlets, 0);
  const count = code.guarded("outlets", outlets);
  return (settings, args) => code.check(() => checkInteger("the result of outlets", count(settings, args), 0));
}

/** The handlers that are given no array, which a plug-in might sort or empty in place. */
const PLAIN_HANDLERS = ["bang", "float", "symbol", "grid", "operand"] as const;

function copyOfHandlers(name: string, handlers: Handlers, code: CallerCode): Handlers {
  const { list, anything, messages, keepsShortLists } = checkObject(name, handlers);
  const guarded = <F extends (...args: never[]) => void>(what: string, action: F): F => code.guarded(what, action);
  const onCopy =
    <T>(copy: (name: string, value: T) => T) =>
    (what: string, action: (value: T) => void) => {
      const handle = guarded(what, action);
      return (value: T) => handle(copy(what, value));
    };
  return {
    ...Object.fromEntries(PLAIN_HANDLERS.map((key) => [key, ifGiven(key, handlers[key] || undefined, guarded)])),
    list: ifGiven("list", list || undefined, onCopy(copyOfAtoms)),
    anything: ifGiven("anything", anything || undefined, onCopy(copyOfMessage)),
    messages: ifGiven("messages", messages, (what, given) => copyOfRecord(what, given, onCopy(copyOfAtoms))),
    keepsShortLists,
  };
}

const RESULT = "the result of its grid function";

/** Every class of a plug-in gets a `create`, so that what its `grid` returns is checked before it is sent on. */
function creatorOf({ name, grid, create }: ObjectClass, code: CallerCode): ObjectClass["create"] {
  if (!grid && !create) fail(`the class ${name} needs a grid or a create function`, "INVALID_ARG");
  const compute = ifGiven("grid", grid, (what, action) => code.guarded(what, action));
  const make = ifGiven("create", create, (what, action) => code.guarded(what, action));
  const answer = (box: Box, input: Grid): void => {
    const result: unknown = compute?.(input, box.settings, box);
    const [outlet] = box.outlets;
    const isMessage = typeof result === "number" || (typeof result === "object" && "selector" in Object(result));
    // A class that is used only for its effects has nothing to lose.
    if (result === undefined && !outlet?.isConnected) box.warn(`its grid function returns no grid ${code.note()}`);
    else outlet?.send(code.check(() => (isMessage ? copyOfMessage("its result", result) : checkGrid(RESULT, result))));
  };
  return (inner) => {
    const box = checkedBox(inner, code);
    const made = make?.(box);
    if (made === undefined || made === null) return { grid: (input) => compute && answer(box, input) };
    const copy = (what: string, handlers: Handlers): Handlers => copyOfHandlers(what, handlers, code);
    return code.check(() =>
      Array.isArray(made)
        ? Array.from(made, (handlers, inlet) => ifGiven(`inlet ${inlet} of create`, handlers || undefined, copy))
        : copy("the result of create", made as Handlers),
    );
  };
}

function copyOfClass(declaration: ObjectClass, code: CallerCode): ObjectClass {
  const { details, usage, messages, relays, inletOfArgument } = declaration;
  const common = copyOfDeclaration(declaration);
  return {
    ...common,
    ...exampleOf(declaration, code),
    details: ifGiven("details", details, checkString),
    usage: ifGiven("usage", usage, checkString),
    messages: ifGiven("messages", messages, (name, given) => copyOfRecord(name, given, checkString)),
    args: argsOf(declaration, common.settings ?? {}, code),
    outlets: outletsOf(declaration, code),
    relays,
    inletOfArgument: ifGiven("inletOfArgument", inletOfArgument, (name, action) => code.guarded(name, action)),
    create: creatorOf(declaration, code),
  };
}
