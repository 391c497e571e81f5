// A document and its versions, with real files and the real store, in this process.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { versionFiles } from "../../cli/live/version-files.ts";
import { merge } from "../../live/merge.ts";
import { folderWith } from "../support/command.js";
import { liveWith } from "./support.js";

const PIECE = "a = [+ 1]\nb = [+ 2]\nc = [+ 3]\n";

function workshop(files) {
  const folder = folderWith(files);
  vi.stubEnv("XDG_STATE_HOME", join(folder, "state"));
  onTestFinished(() => vi.unstubAllEnvs());
  const path = (name) => join(folder, name);
  const open = (name, params) => {
    const opened = liveWith("", params, { name: path(name), versions: versionFiles, isAttended: true });
    const kill = () => {
      opened.session.keeper.update();
      opened.live.onChange.clear();
    };
    onTestFinished(kill);
    return { ...opened, kill, listing: () => `${opened.type(".list").join("\n")}\n` };
  };
  return { folder, path, open, read: (name) => readFileSync(path(name), "utf8") };
}

test.each([
  ["lines apart", "A b c", "a b C", "A b C"],
  ["lines side by side", "A b c", "a B c", "A B c"],
  ["lines that both add", "a b c x y", "a b c x z", "a b c x z y"],
  ["a line that is added after one that is changed", "a b C", "a b c x", "a b C x"],
  ["a line that is added before one that is changed", "A b c", "x a B c", "x A B c"],
  ["a deletion and a change", "b c", "a b C", "b C"],
])("a merge takes %s", (_, mine, theirs, both) => {
  const text = (words) => `${words.replaceAll(" ", "\n")}\n`;
  expect(merge(text("a b c"), text(mine), text(theirs).replaceAll("\n", "\r\n"))).toEqual({
    text: text(both),
    isClean: true,
  });
});

test("a save that meets a changed file shows both versions, and .merge, .save! or .load settles it", () => {
  const { open, path, read } = workshop({ "p.gp": PIECE });
  const { type, listing } = open("p.gp");
  writeFileSync(path("p.gp"), PIECE.replace("3", "30"));
  expect(type("a = [+ 10]", ".save").join("\n")).toMatch(/changed on disk.*mine: +a = \[\+ 10.*theirs: c = \[\+ 30/s);
  expect([type(".merge", ".save"), read("p.gp")]).toEqual([[], "a = [+ 10]\nb = [+ 2]\nc = [+ 30]\n"]);

  writeFileSync(path("p.gp"), "a = [* 7]\n");
  expect(type("a = [- 7]", ".merge")).toEqual([expect.stringContaining("change the same lines")]);
  expect([type(".save!"), read("p.gp")]).toEqual([[], listing()]);
  const number = type(".versions").findIndex((line) => line.endsWith("a = [* 7]")) + 1;
  expect([type(`.recover ${number}`), listing()]).toEqual([[], "a = [* 7]\n"]);
  expect([type(".load"), listing()]).toEqual([[expect.stringContaining("are kept in")], read("p.gp")]);
});

test("undoing a load goes back to the first file too, and a save replaces no other file unasked", () => {
  const { open, path, read } = workshop({ "p.gp": PIECE, "other.gp": "x = [f]\n", "notes.txt": "milk" });
  const { type } = open("p.gp");
  const [kept] = type("a = [+ 10]", `.load ${path("other.gp")}`);
  expect(readFileSync(/kept in (.*)/.exec(kept)[1], "utf8")).toContain("[+ 10]");
  type(".undo", ".save");
  expect(type(`.save ${path("notes.txt")}`, `.save ${path("other.gp")}`, `.save ${path("new")}`)).toEqual([
    expect.stringContaining("a name that ends in .gp"),
    expect.stringContaining("it exists"),
  ]);
  const mine = PIECE.replace("1", "10");
  expect(["p.gp", "other.gp", "notes.txt", "new.gp"].map(read)).toEqual([mine, "x = [f]\n", "milk", mine]);
});

test.each([
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
])("a save keeps a file's %s", (_, encode) => {
  const { open, path } = workshop({ "p.gp": encode(`// é\n${PIECE}`) });
  expect(open("p.gp").type("d = [f]", ".save")).toEqual([]);
  expect(readFileSync(path("p.gp"))).toEqual(encode(`// é\n${PIECE}d = [f]\n`));
});

test("work that is recovered takes up what the file has gained since, and is offered no more", () => {
  const { open, path, read } = workshop({ "p.gp": PIECE });
  const first = open("p.gp");
  first.type("a = [+ 10]", "b <- 5");
  first.kill();
  writeFileSync(path("p.gp"), `// Theirs.\n${PIECE.replace("2", "20")}`);
  expect(open("p.gp").type(".recover", ".save")).toEqual([]);
  expect(read("p.gp")).toBe("// Theirs.\na = [+ 10]\nb = [+ 20]\nc = [+ 3]\nb <- 5\n");
  expect(readdirSync(path("state/gridpatch/recovery"))).toEqual([]);
});

test("an editor's text stays with its own patch when another is loaded", () => {
  const { open, path } = workshop({ "p.gp": PIECE, "other.gp": "x = [f]\n" });
  const { type, session, kill } = open("p.gp");
  session.keeper.noteDraft("tab", "half = [typed");
  type(`.load ${path("other.gp")}`);
  kill();
  const offered = (name) => open(name).session.keeper.offers.map(({ text }) => text);
  expect([offered("p.gp"), offered("other.gp")]).toEqual([["half = [typed"], []]);
  expect(open("other.gp").type(`.load ${path("p.gp")}`, ".undo", ".recover")).toEqual([
    expect.stringContaining(".recover brings them back"),
    expect.stringContaining("there are no unsaved edits"),
  ]);
});

test("whatever is edited, saved elsewhere, loaded, undone or killed, every version can be had again", () => {
  const name = fc.constantFrom("a", "b", "c");
  const file = fc.constantFrom("p.gp", "q.gp");
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom("edit", "send"), name) },
    { weight: 2, arbitrary: fc.tuple(fc.constantFrom("outside", "watched"), name, file) },
    { weight: 2, arbitrary: fc.tuple(fc.constantFrom(".load", ".save", ".save!"), fc.option(file, { freq: 2 })) },
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom(".undo", ".redo", ".merge", ".recover", "kill")) },
  );
  let checked = 0;
  const property = fc.property(fc.array(step, { minLength: 8, maxLength: 20 }), (steps) => {
    const { open, path, read, folder } = workshop({ "p.gp": PIECE, "q.gp": PIECE.replaceAll("+", "-") });
    let run = open("p.gp");
    let serial = 100;
    /** What `.versions`, the two files and the running patch have between them. */
    const reachable = () => [
      run.listing(),
      ...["p.gp", "q.gp"].flatMap((each) => [read(each), ...versionFiles.list(path(each)).map(({ text }) => text)]),
    ];
    const owed = new Set();
    for (const [action, first, second] of steps) {
      const before = [run.listing(), read("p.gp"), read("q.gp")];
      if (action === "edit") run.type(`${first} = [* ${++serial}]`);
      else if (action === "send") run.type(`${first} <- ${++serial}`);
      else if (action === "kill") {
        run.kill();
        run = open("p.gp");
      } else if (action.startsWith(".")) run.type(first ? `${action} ${path(first)}` : action);
      else {
        writeFileSync(path(second), read(second).replace(new RegExp(`${first} = .*`), `${first} = [/ ${++serial}]`));
        if (action === "watched" && run.live.document.path === path(second)) run.session.filing.follow();
      }
      // An edit replaces its author's own last text, and so does a save in another editor. Nothing else may.
      const isOutside = action === "outside" || action === "watched";
      const [mine, ...files] = before;
      for (const text of action === "edit" || action === "send" ? [] : isOutside ? [mine] : [mine, ...files])
        if (![run.listing(), read("p.gp"), read("q.gp")].includes(text)) owed.add(text);
      expect(reachable()).toEqual(expect.arrayContaining([...owed]));
    }
    run.kill();
    checked += owed.size;
    expect(readdirSync(folder).filter((each) => each !== "state")).toEqual(["p.gp", "q.gp"]);
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60) });
  expect(checked).toBeGreaterThan(100);
});

test("with no state folder to write to, unsaved work is still kept", () => {
  const { open, path } = workshop({ "p.gp": PIECE, state: "a file in the way" });
  vi.stubEnv("TMPDIR", path("."));
  const { type, heard, session } = open("p.gp");
  type("d = [f]");
  const [line] = heard(() => session.close())();
  expect(existsSync(/kept in (.*)/.exec(line)[1])).toBe(true);
});
