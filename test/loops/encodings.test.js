// Real disassemblers read back what the assemblers write, so that a set which this processor lacks is tested too.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { generate } from "../../runtime/engine/loops/generate.ts";
import { LANE_BYTES } from "../../runtime/engine/loops/loop.ts";
import { NEON, NEON_TABLE } from "../../runtime/engine/loops/neon.ts";
import { FRAME, POOL, SCRATCH } from "../../runtime/engine/loops/target.ts";
import { WASM, WASM_TABLE } from "../../runtime/engine/loops/webassembly.ts";
import { AVX2, AVX512, SSE } from "../../runtime/engine/loops/x86.ts";
import { AVX2_TABLE, AVX512_TABLE, SSE_TABLE } from "../../runtime/engine/loops/x86-tables.ts";
import { folderWith } from "../support/command.js";
import { randomInts, randomLoop } from "./support.js";

const disassembler = (program, flags, pattern) => (code) => {
  const file = join(folderWith(), "code");
  writeFileSync(file, code);
  const text = execFileSync(program, [...flags, file], { encoding: "utf8", maxBuffer: 1 << 28 });
  return [...text.matchAll(pattern)].map(([, line]) =>
    line
      .replace(/\s*\/\/.*/, "")
      .replace(/\s+/g, " ")
      .trim(),
  );
};

const RAW = ["-D", "-b", "binary", "--no-show-raw-insn"];
const ADDRESSED = /^ *[\da-f]+:\t(.*)/gm;
const x86 = disassembler("x86_64-linux-gnu-objdump", [...RAW, "-m", "i386:x86-64", "-M", "intel"], ADDRESSED);
const arm = disassembler("aarch64-linux-gnu-objdump", [...RAW, "-m", "aarch64"], ADDRESSED);
// It validates the module too.
const wasm = disassembler("wasm2wat", ["--enable-threads", "--no-debug-names"], /^ {4,}([a-z].*?)(?: *;;.*|\)?)$/gm);

const SETS = [
  { name: "sse", target: SSE, table: SSE_TABLE, read: x86 },
  { name: "avx2", target: AVX2, table: AVX2_TABLE, read: x86 },
  { name: "avx512", target: AVX512, table: AVX512_TABLE, read: x86 },
  { name: "neon", target: NEON, table: NEON_TABLE, read: arm },
  { name: "wasm", target: WASM, table: WASM_TABLE, read: wasm },
];

/** The mnemonic and the numbers of the vector registers, for each instruction of a row. */
function described(row, [d, a, b, c, e]) {
  const numbers = { d, a, b, c, e, t: d, s: SCRATCH };
  if (Array.isArray(row)) {
    const pushes = [...row[2]].map((letter) => (letter === "n" ? "i32.const" : `local.get ${3 + numbers[letter]}`));
    return [...pushes, row[0], `local.set ${3 + d}`];
  }
  return row.split("; ").flatMap((text) => {
    const [mnemonic, , operands, last] = text.split(" ");
    const letters = (operands + (last === "a" ? last : "")).replace(/[^a-est]/g, "");
    const registers = [...letters].map((letter) => numbers[letter]);
    if (/^(mov|v?movaps)$/.test(mnemonic)) registers.length = registers[0] === registers[1] ? 0 : 2;
    return registers.length > 0 ? [[mnemonic, ...registers].join(" ")] : [];
  });
}

const summarized = (line) =>
  line.startsWith("local")
    ? line
    : [line.split(" ")[0], ...[...line.matchAll(/(?:[xyz]mm|[ {]v)(\d+)/g)].map(([, number]) => number)].join(" ");

/** Calls every other method of an assembler, with each size and lane. */
function everythingElse(assembler, { blockBytes, registers }) {
  const high = Math.min(registers, 32) - 1;
  assembler.begin();
  for (const quarters of [1, 2, 3, 4]) {
    const bytes = (quarters * blockBytes) / 4;
    assembler.load(high, 2, bytes, bytes, bytes);
    assembler.store(high, 1, 3 * bytes, bytes, 2 * bytes);
  }
  assembler.load(4, POOL, 70_016, blockBytes, blockBytes);
  assembler.begin();
  assembler.exitUnless(high);
  assembler.store(4, FRAME, 128, blockBytes, blockBytes);
  assembler.end("repeat");
  for (const lane of Object.keys(LANE_BYTES)) assembler.broadcast(high, 3, 24, lane);
  for (const lane of ["i16", "f64"]) assembler.gather(512, 5, 256, blockBytes / 4, lane);
  assembler.prefetch?.(2, 1600);
  assembler.advance(5, 4200);
  assembler.end("next round");
}

describe.each(SETS)("$name", ({ name, target, table, read }) => {
  test("each row encodes the instructions and registers that it names", () => {
    const choices = [
      [4, 9, 14, 7, 10],
      [15, 0, 8, 1, 2],
      [31, 16, 25, 6, 19],
      [5, 30, 17, 24, 12],
    ];
    const assembler = target.assembler();
    const expected = [];
    for (const registers of choices.filter((each) => Math.max(...each) < target.registers))
      for (const [key, row] of Object.entries(table)) {
        assembler.compute(key, registers, 5, 1);
        expected.push(...described(row, registers));
      }
    const lines = read(assembler.finish()).filter((line) => !/^(stp|ldp|vzeroupper|ret)/.test(line));
    expect(lines.map(summarized)).toEqual(expected);
  });

  test("the listing of all instructions, with their sizes, addresses and jumps, is as recorded", async () => {
    const assembler = target.assembler();
    for (const key of Object.keys(table)) assembler.compute(key, [4, 5, 6, 7, 8], 9, 1);
    everythingElse(assembler, target);
    await expect(`${read(assembler.finish()).join("\n")}\n`).toMatchFileSnapshot(`listings/${name}.txt`);
  });

  test("random loops reach every row, and hold nothing that is no instruction", () => {
    const reached = new Set();
    const spying = () => {
      const assembler = target.assembler();
      const compute = assembler.compute.bind(assembler);
      return Object.assign(assembler, { compute: (key, ...rest) => reached.add(key) && compute(key, ...rest) });
    };
    const int = randomInts(1);
    const codes = Array.from({ length: 60 }, () => {
      const { loop } = randomLoop(int, { size: 120, count: 1 });
      return generate(loop, { ...target, assembler: spying }).code;
    });
    expect(Object.keys(table).filter((key) => !reached.has(key))).toEqual([]);
    expect(
      codes
        .slice(0, 3)
        .flatMap(read)
        .filter((line) => /bad|undefined|^\./.test(line)),
    ).toEqual([]);
  });
});
