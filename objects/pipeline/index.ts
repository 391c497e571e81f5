// The boxes by which a filter tells `apply` and `batch` what to do with its file.
import { defineObject, setting } from "../../runtime/index.ts";

const column = defineObject({
  name: "column",
  summary: "Passes any message on, and records it in the table of --table.",
  details:
    "A list or a small grid fills the columns NAME_0, NAME_1 and so on. Each further message in one frame adds a " +
    "row, and a column with a single value is repeated on each.",
  example: { box: "column width", send: "640", gives: "640" },
  settings: { name: setting.text("The heading of the column.", "value") },
  args: ["name…"],
  relays: true,
  create: ({ settings, session, outlets }) => ({
    anything(message) {
      session.pipeline?.record(settings.name, message);
      outlets[0].send(message);
    },
  }),
});

const skip = defineObject({
  name: "skip",
  summary: "On any message, has apply or batch leave this file unwritten, which is no failure.",
  details: "The file keeps its row in the table, and --resume does not try it again. Elsewhere it prints its reason.",
  example: { box: "skip too dark", send: "bang", gives: "> skip: too dark" },
  settings: { reason: setting.text("Why, for the report.", "skipped") },
  args: ["reason…"],
  outlets: 0,
  relays: true,
  create: ({ settings, session }) => ({
    anything() {
      if (session.pipeline) session.pipeline.skip(settings.reason);
      else session.print(`skip: ${settings.reason}`, "text");
    },
  }),
});

export const metadata = defineObject({
  name: "metadata",
  summary: "Says how much of a file's metadata apply and batch keep, unless --metadata does.",
  details:
    "public drops the position, serial numbers, the camera owner's name and maker notes, and keeps the date, author " +
    "and copyright. It needs no cord, and counts in a patch that the filter uses too. Of several, the strictest wins.",
  example: { box: "metadata public", gives: [] },
  settings: { keep: setting.choice("What to keep.", ["public", "all", "none"]) },
  args: ["keep"],
  outlets: 0,
  create: () => [],
});

export const CLASSES = [column, skip, metadata];
