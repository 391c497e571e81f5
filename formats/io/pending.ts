/**
 * Work for an asynchronous codec, which has not begun. A box must answer within its message, so it blocks while
 * another thread does the work. A command awaits it instead, and keeps its own thread free.
 */
export class Pending<T> {
  /** Does the work, and blocks until it is done. */
  readonly wait: () => T;
  /** Does the work in the background. */
  readonly start: () => Promise<T>;

  constructor(wait: () => T, start: () => Promise<T>) {
    this.wait = wait;
    this.start = start;
  }

  static of<T>(value: T | Pending<T>): Pending<T> {
    if (value instanceof Pending) return value;
    return new Pending(
      () => value,
      async () => value,
    );
  }

  /** One after another, so that only one is in memory at a time. */
  static all<T>(works: readonly Pending<T>[]): Pending<T[]> {
    return new Pending(
      () => works.map((work) => work.wait()),
      async () => {
        const results: T[] = [];
        for (const work of works) results.push(await work.start());
        return results;
      },
    );
  }

  /** The same work, with something done about its result. */
  into(use: (result: T) => void): Pending<void> {
    return this.map(use);
  }

  /** The same work, and then the work that its result calls for. */
  andThen<U>(next: (result: T) => Pending<U>): Pending<U> {
    return new Pending(
      () => next(this.wait()).wait(),
      async () => next(await this.start()).start(),
    );
  }

  map<U>(finish: (result: T) => U): Pending<U> {
    return new Pending(
      () => finish(this.wait()),
      async () => finish(await this.start()),
    );
  }
}
