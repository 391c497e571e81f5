// The memory that holds generated code, and what happens where a system allows none.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { configureEngine, engineStatus } from "../../index.ts";
import { machine } from "../../runtime/engine/machine.ts";
import { COMMAND, folderWith, ROOT } from "../support/command.js";
import { runKernel } from "./support.js";

const adding = (value) => ({
  items: 64,
  steps: [
    { op: "index" },
    { op: "constant", type: "i32", value },
    { op: "add", type: "i32", args: [0, 1] },
    { op: "store", io: 0, lane: "i32", args: [2] },
  ],
});

/** The permissions of the mapping that holds a kernel. */
function permissionsOf({ params: [low, high] }) {
  const address = high * 2 ** 32 + (low >>> 0);
  for (const [, start, end, flags] of readFileSync("/proc/self/maps", "utf8").matchAll(/^(\w+)-(\w+) (...)/gm))
    if (Number.parseInt(start, 16) <= address && address < Number.parseInt(end, 16)) return flags;
}

test("code is executable and not writable, until it is freed", () => {
  const kernel = machine().generate(adding(1));
  expect(permissionsOf(kernel)).toBe("r-x");
  kernel.free();
  expect(permissionsOf(kernel)).not.toBe("r-x");
  kernel.free();
});

test.each([engineStatus().simd, "wasm"])("on %s, loops that replace one another are right, in flat memory", (simd) => {
  configureEngine({ simd });
  const values = new Int32Array(64);
  const operands = [{ bytes: values, stride: 4, isOutput: true }];
  const places = new Set();
  for (let edit = 0; edit < 1000; edit++) {
    const kernel = machine().generate(adding(edit));
    runKernel(machine(), kernel, operands, 64);
    if (values[63] !== edit + 63) expect.fail(`edit ${edit} ran another loop`);
    places.add(kernel.params[0]);
    kernel.free();
  }
  expect(places.size).toBeLessThan(100);
});

// The filter makes mprotect fail when it is asked for execution, as systemd's MemoryDenyWriteExecute does.
const FORBID = `
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
int main(int, char** argv) {
  sock_filter filter[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
      BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  sock_fprog program = {6, filter};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program)) return 99;
  return execv(argv[1], argv + 1);
}`;

test("a system that forbids executable memory gives the same values, and doctor says how", () => {
  const forbid = join(folderWith(), "forbid");
  execFileSync("g++", ["-x", "c++", "-", "-o", forbid], { input: FORBID });
  const options = { encoding: "utf8", stdio: "pipe" };
  // Node itself needs --jitless there.
  const forbidden = (...args) => execFileSync(forbid, [process.execPath, "--jitless", ...args], options);
  const script = `const { Grid } = require(${JSON.stringify(join(ROOT, "dist/load.cjs"))}).entryPoints.index();
    const angles = Grid.from([3000], Float32Array.from({ length: 3000 }, (_, i) => i / 7));
    console.log(angles.op("*", 1.5).op("sqrt").op("sin").values().join());`;
  expect(forbidden("-e", script)).toBe(execFileSync(process.execPath, ["-e", script], options));
  expect(forbidden(COMMAND, "doctor")).toMatch(/^loops +interpreted.*this system forbids executable memory$/m);
});
