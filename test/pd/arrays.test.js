// Arrays and decibels, against Pure Data where it has the class.
import { join } from "node:path";
import { expect, test } from "vitest";
import { answers, outcomeOf } from "../support/boxes.js";
import { folderWith } from "../support/command.js";
import { observed, runText } from "../support/patch.js";
import { chains, pdFile } from "./files.js";
import { bothOn, inGridpatch, inPureData } from "./peer.js";

async function printsAsPureDataDoes(text, leastLines) {
  const path = join(folderWith({ "arrays.pd": text }), "arrays.pd");
  const theirs = inPureData(path);
  expect(theirs.length).toBeGreaterThanOrEqual(leastLines);
  expect(await inGridpatch(path)).toEqual(theirs);
}

const INDICES = "-2, 0, 0.9, 1, 1.25, 2, 2.75, 3.5, 4, 5, 6, 7, 8, 200";

test("the messages to an array, and the boxes that read and write it, do as in Pure Data", async () => {
  const steps = [
    "t 1 10 20 40 80",
    "t 4.9 1 2 3 4",
    "t -2 5 6 7 8",
    "t 9 1",
    "t 3",
    "t 0 1 a 3",
    "t normalize",
    "t normalize 5",
    "t resize 9",
    "t resize 3",
    "t resize 0",
    "t resize 6; t const 0.1",
    "t const; t normalize",
    "t sinesum 4 1; t 1 1; t 3 1; t 5 1",
    "t cosinesum 8 3 1 0.5",
    "t bounds 0 1 10 -1; t xticks 0 1 1; t yticks 0 1 1; t xlabel 0 1; t ylabel 0 1",
    "write 7 2; write 8 -1; write 9 99; write 5",
    "write set u; write 3 1; read set u",
    "write set missing, 1",
  ];
  const canvas = chains(
    [
      ["table t 6"],
      ["table u"],
      ["r write", "tabwrite t"],
      ["r read", "t a a", "tabread t", "print one"],
      ["tabread4 t", "print four"],
      ...steps.map((step) => ["loadbang", `msg ; ${step}; read ${INDICES}`]),
    ],
    [5, 1, 8, 0],
  );
  await printsAsPureDataDoes(pdFile(canvas), 500);
});

test("saved arrays are read as Pure Data reads them", async () => {
  const graph = (...records) => ["#N canvas 0 0 450 300 (subpatch) 0;", ...records, "#X restore 200 20 graph;"];
  const readers = ["a", "b", "$0-c", "d"].map((name) => ["loadbang", `msg ${INDICES}`, `tabread ${name}`, "print"]);
  const text = [
    pdFile(chains(readers)),
    ...graph(
      "#X array a 5 float 3;",
      "#A 0 1 2.5;",
      "#A 3 -4\n1e-05;",
      "#X array b 3 float 2;",
      "#X coords 0 1 5 -1 200 140 1;",
    ),
    ...graph("#X array \\$0-c 4 float 1;", "#A 0 9 8 7 6;", "#X text 10 10 a comment keeps the graph a subpatch;"),
    ...graph("#X array d 2 float 1;", "#A resize 8;", "#A 6 5 4;"),
    "#X obj 10 10 text define -k words;",
    "#A set 1 2 \\;;",
    "#X obj 10 10 loadbang;",
    "#X obj 10 10 print numbered;",
    "#X connect 20 0 21 0;",
  ];
  await printsAsPureDataDoes(text.join("\n"), 57);
});

test("decibels are Pure Data's", async () => {
  const numbers = ["-5", "0", "1e-07", "0.5", "1", "37", "100", "140", "400"];
  const boxes = ["dbtorms", "dbtopow", "rmstodb", "powtodb 3"];
  const { results } = await bothOn(boxes.map((box) => [box, 1, ...numbers]));
  for (const { theirs, ours } of results) expect(ours).toBe(theirs);
  expect(results[2].ours).toContain("0: 140");
});

test("a name with no array is an error of the box that uses it", async () => {
  for (const box of ["tabread", "tabread4", "tabwrite", "#tabread"])
    expect(await outcomeOf({ box: `${box} rump`, beside: "[table ramp]", send: "1" })).toEqual([
      expect.stringMatching(/^! there is no array rump.*ramp/),
    ]);
  expect(await answers("#tabwrite ramp", "1: 0", "1")).toEqual(["! there is no array ramp"]);
});

test.each([
  ["3 b # 0 2 255", "3 f # 0.5 2 4"],
  ["2 1 f # 1.9 -0.5", "2 1 f # 1 0.5"],
  ["1 l # 9000000000", "1 f # 4"],
  ["2.5", "f # 2"],
  ["0 3 #", "0 3 f #"],
])("#tabread of %s gives %s", async (send, gives) => {
  expect(await outcomeOf({ box: "#tabread t", beside: "[table t 4, 0 0.5 1 2 4]", send })).toEqual([gives]);
});

test("a grid that was read from an array keeps its values when the array is written", async () => {
  const { printed } = await runText(`
    [table t 2000, const 1]
    kept = [t b a]
    indices = [#for 0 2000] -> [#tabread t] -> kept
    kept:1 -> [msg ; t const 2]
    kept:1 -> [#fold +] -> [print -n]
    indices <- bang, bang`);
  expect(printed).toEqual(["f # 2000", "f # 4000"]);
});

test("an array is shared with the patches used as boxes, but not with another run", async () => {
  const { patch, printed } = observed(
    "[owner]\nread = [tabread t] -> [print -n]\ndef owner\n[table t 1, const 3]\nend",
  );
  patch.send("read", 0);
  expect(printed).toEqual(["3"]);
  expect(await answers("tabread t", "0")).toEqual(["! there is no array t"]);
  patch.close();
});
