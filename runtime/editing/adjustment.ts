// An edit that changes only numbers can give them to the running boxes, which so keep their state.
import { dequal } from "dequal";
import { PatchError } from "../errors.ts";
import { ObjectBox } from "../patch/box.ts";
import { Instance, type PatchNode, type Reading } from "../patch/instance.ts";
import { type Changes, takeReading } from "../patch/params.ts";

/** The reading with every number blanked out. */
const shapeOf = (reading: Reading | undefined): string =>
  JSON.stringify({ ...reading, values: reading?.values.length }, (_, value) =>
    typeof value === "number" || typeof value === "bigint" ? 0 : value,
  );

/** A box whose arguments are not settings would be made again, and an ordinary edit does that better. */
function canTake({ objectClass }: ObjectBox, old: Reading, reading: Reading): boolean {
  const takesArguments = objectClass.args !== "any" || dequal(old.args, reading.args);
  return takesArguments && dequal(old.phrases, reading.phrases);
}

function adjustBox(member: PatchNode, { unit: twin, reading }: PatchNode, changes: Changes): void {
  const { unit, reading: old } = member;
  if (unit === twin || !old || !reading || shapeOf(old) !== shapeOf(reading)) return;
  if (unit instanceof Instance && twin instanceof Instance) {
    takeReading(member, reading, changes);
    takeNumbers(unit, twin, changes);
  } else if (unit instanceof ObjectBox && canTake(unit, old, reading)) {
    try {
      takeReading(member, reading, changes);
    } catch (error) {
      // A number that changes the count of outlets needs a new box, which the edit then makes.
      if (!(error instanceof PatchError)) throw error;
    }
  }
}

/** Gives the boxes of a running tree the numbers of those in the same places of `trial`, a build of the new text. */
export function takeNumbers(running: Instance, trial: Instance, changes: Changes): void {
  if (running.members.size !== trial.members.size) return;
  const twins = [...trial.members.values()];
  for (const [i, member] of [...running.members.values()].entries()) adjustBox(member, twins[i], changes);
}
