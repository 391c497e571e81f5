import { PatchError } from "../../../runtime/errors.ts";

/** The same promise, which is rejected if `who` takes too long. */
export function within<T>(seconds: number, who: string, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new PatchError(`${who} gave no answer in ${seconds} seconds`)),
      seconds * 1000,
    );
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
