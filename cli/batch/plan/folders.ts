import { type Dirent, opendirSync } from "node:fs";

const MAX_SORTED = 1024;

/** The entries of a folder. A large one is sorted a part at a time, so that it is never held whole. */
export function* entriesOf(path: string): Generator<Dirent> {
  const folder = opendirSync(path);
  const part: Dirent[] = [];
  const sorted = (): Dirent[] => part.splice(0).sort((a, b) => (a.name < b.name ? -1 : 1));
  try {
    for (let entry = folder.readSync(); entry; entry = folder.readSync())
      if (part.push(entry) === MAX_SORTED) yield* sorted();
    yield* sorted();
  } finally {
    folder.closeSync();
  }
}
