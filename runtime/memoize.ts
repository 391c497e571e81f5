/** A function that keeps its last result, and gives it again while its arguments stay the same, if it `keeps` it. */
export function memoizeLast<Args extends unknown[], Result>(
  compute: (...args: Args) => Result,
  keeps: (result: Result) => boolean = () => true,
): (...args: Args) => Result {
  let last: { args: Args; result: Result } | undefined;
  return (...args) => {
    if (last?.args.every((arg, i) => Object.is(arg, args[i]))) return last.result;
    const result = compute(...args);
    last = keeps(result) ? { args, result } : undefined;
    return result;
  };
}
