// Boxes that reach beyond their cords: names, the enclosing patch, and the run itself.
import {
  type Atom,
  BANG,
  defineObject,
  fail,
  isList,
  isNumeric,
  type list,
  listFor,
  type Message,
  messageFor,
  setting,
  showAtom,
  textOf,
} from "../../runtime/index.ts";

const send = defineObject({
  name: "send",
  aliases: ["s"],
  summary: "Sends any message to every [r] of a name. Without an argument, inlet 1 sets the name.",
  example: { box: "s news", beside: "[r news] -> [print]", send: "1 2", gives: "> print: 1 2" },
  usage: "[name]",
  args: "any",
  outlets: 0,
  relays: true,
  create({ args, session }) {
    let name = textOf(args[0] ?? "");
    const rename = (text: string): void => {
      name = text;
    };
    return [{ anything: (message) => session.send(name, message) }, ...(args.length === 0 ? [{ symbol: rename }] : [])];
  },
});

const receive = defineObject({
  name: "receive",
  aliases: ["r"],
  summary: "Gives whatever is sent to a name.",
  example: { box: "r news", beside: "[msg ; news 1 2] <- bang", gives: "1 2" },
  usage: "name",
  args: "any",
  relays: true,
  create(box) {
    box.onClose(box.session.receive(textOf(box.args[0] ?? ""), (message) => box.outlets[0].send(message)));
    return [];
  },
});

const loadbang = defineObject({
  name: "loadbang",
  summary: "Bangs when the patch has loaded.",
  example: { gives: "bang" },
  create(box) {
    box.onLoad(() => box.outlets[0].send(BANG));
    return [];
  },
});

const quit = defineObject({
  name: "quit",
  summary: "Ends the run, on any message.",
  example: { beside: "[loadbang] -> [delay 10] -> [print never]", send: "bang", gives: [] },
  settings: { offline: setting.flag("Spares a live session: there it sends a bang, and the run goes on.") },
  args: ["offline"],
  outlets: ({ offline }) => Number(offline),
  create: ({ session, settings, outlets }) => ({
    anything: () => (settings.offline && session.isLive ? outlets[0].send(BANG) : session.quit()),
  }),
});

/** What `args` sends for one of its entries, given the patch's arguments from that one on. */
function argumentFor(entry: Atom, given: readonly Atom[], listOf: typeof list): Message | undefined {
  if (entry === "*") return listOf(given);
  const [name, type = "a", ...initial] = isList(entry) ? entry : [entry];
  const [value = initial.length > 1 ? initial : initial[0]] = given;
  if (value === undefined) return undefined;
  const wanted = { f: "number", float: "number", s: "symbol", symbol: "symbol" }[textOf(type)];
  if (wanted && wanted !== (isNumeric(value) ? "number" : isList(value) ? "list" : "symbol"))
    fail(`expected a ${wanted} for ${showAtom(name)}, got ${showAtom(value)}`);
  return messageFor(value, listOf);
}

const args = defineObject({
  name: "args",
  summary: "At load, and on a bang, gives each argument of the enclosing patch from an outlet of its own.",
  details: "A type is f, s, or anything else for any atom. A * takes all the arguments that remain.",
  example: { box: "args (size f 8) (mode s fast)", gives: ["1: symbol fast", "8"] },
  usage: "(name type default)… [*]",
  args: "any",
  outlets: (_, entries) => entries.length,
  create(box) {
    const listOf = listFor(box);
    const bang = (): void => {
      for (let i = box.args.length - 1; i >= 0; i--) {
        const message = argumentFor(box.args[i], box.enclosure.args.slice(i), listOf);
        if (message !== undefined) box.outlets[i].send(message);
      }
    };
    box.onLoad(bang);
    return { bang };
  },
});

export const CLASSES = [send, receive, loadbang, quit, args];
