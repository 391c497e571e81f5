// Pure Data's arrays: named rows of float32, which all the patches of a run share.
import { checkDims, fail, Grid, suggestion } from "../../runtime/index.ts";
import type { Session } from "../../runtime/patch/session.ts";

export class FloatArray {
  readonly name: string;
  /** Counts the changes. */
  version = 0;
  #values: Float32Array;
  /** A grid never changes, so it is a copy, which serves until the next write. */
  #snapshot: Grid | undefined;

  constructor(name: string, size: number) {
    this.name = name;
    this.#values = zeros(size);
  }

  get values(): ArrayLike<number> {
    return this.#values;
  }

  /** The values, for a caller that is about to change them. */
  writable(): Float32Array {
    this.version++;
    this.#snapshot = undefined;
    return this.#values;
  }

  /** An index, cut to an integer and kept within the array. */
  clamp(index: number): number {
    return Math.min(Math.max(Math.trunc(index) || 0, 0), this.#values.length - 1);
  }

  /** Pads with 0. An array has at least one value. */
  resize(size: number): void {
    const values = zeros(size);
    values.set(this.writable().subarray(0, values.length));
    this.#values = values;
  }

  toGrid(): Grid {
    this.#snapshot ??= Grid.from([this.#values.length], this.#values.slice());
    return this.#snapshot;
  }
}

const zeros = (size: number): Float32Array =>
  new Float32Array(checkDims([Math.max(1, Math.trunc(size))], "float32")[0]);

const registries = new WeakMap<Session, Map<string, readonly FloatArray[]>>();

/** Makes an array known by its name, until the function that it returns is called. */
export function register(session: Session, array: FloatArray): () => void {
  const byName = registries.get(session) ?? new Map<string, readonly FloatArray[]>();
  const others = (): FloatArray[] => byName.get(array.name)?.filter((each) => each !== array) ?? [];
  registries.set(session, byName.set(array.name, [...others(), array]));
  return () => (others().length > 0 ? byName.set(array.name, others()) : byName.delete(array.name));
}

/** As in Pure Data, of several arrays with one name the first counts. */
export function arrayNamed(session: Session, name: string): FloatArray {
  const byName = registries.get(session);
  if (name === "") fail("expected the name of an array, as an argument or after set");
  return byName?.get(name)?.[0] ?? fail(`there is no array ${name}${suggestion(name, byName?.keys() ?? [])}`);
}
