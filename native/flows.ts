/** The C++ side, in `src/flows/flows.cc`. A word is the first of an array that lies over a mapping. */
export interface FlowCalls {
  /** Shared with every process that maps the file. Writing to a mapping that is not writable ends the process. */
  mapFile(descriptor: number, bytes: number, isWritable: 0 | 1): ArrayBuffer;
  /** Leaves the buffer, and every array over it, empty. */
  unmapFile(mapping: ArrayBuffer): void;
  /** A shared `flock` is waited for. An exclusive one is only tried, and gives 0 if another is held. */
  lockFile(descriptor: number, isExclusive: 0 | 1): 0 | 1;
  /** Orders plain reads and writes of a mapping, which `Atomics` alone does not on arm64. */
  fence(): void;
  wakeAll(word: Int32Array): void;
  /** Sleeps if the word still has this value. It may wake for no reason. */
  waitForChange(word: Int32Array, value: number, microseconds: number): void;
  /** The same without blocking. */
  whenChanged(word: Int32Array, value: number, microseconds: number, callback: () => void): void;
}
