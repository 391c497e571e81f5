export const LIMITS = {
  dimensions: 16,
  gridValues: 2 ** 31 - 1,
  gridBytes: 4 * 2 ** 30,
  picturePixels: 2 ** 28,
  patchBytes: 16 * 2 ** 20,
  nesting: 100,
  messageDepth: 1000,
  /** Turns of a loop of clocks in which logical time stands still, in a run that waits for it to pass. */
  timelessTicks: 1_000_000,
  /** Atoms in one message, and bytes in one symbol. */
  messageAtoms: 2 ** 24,
  ports: 4096,
} as const;
