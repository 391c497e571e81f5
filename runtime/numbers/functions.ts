// The mathematics behind the operators that JavaScript has no function for.

/** Of two numbers or of two bigints. */
export function gcd<T extends number | bigint>(a: T, b: T): T {
  return b ? gcd(b, (a % b) as T) : ((a < 0 ? -a : a) as T);
}

export function lcm(a: bigint, b: bigint): bigint {
  if (a === 0n || b === 0n) return 0n;
  const product = (a / gcd(a, b)) * b;
  return product < 0n ? -product : product;
}

/** Past this a factorial is 0 in every integer type and infinite in both float types. */
export const MAX_FACTORIAL = 171;

export function factorial(n: bigint): bigint {
  let product = 1n;
  for (let factor = 2n; factor <= n && factor <= MAX_FACTORIAL; factor++) product *= factor;
  return product;
}

/** Below this the series converges fast, and above it the continued fraction does. */
const SERIES_LIMIT = 2;

export function erf(x: number): number {
  if (Math.abs(x) >= SERIES_LIMIT) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > Math.abs(sum) * 1e-17; n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

export function erfc(x: number): number {
  if (!(x >= SERIES_LIMIT)) return 1 - erf(x);
  let fraction = x;
  for (let n = 80; n >= 1; n--) fraction = x + n / 2 / fraction;
  return Math.exp(-x * x) / (fraction * Math.sqrt(Math.PI));
}
