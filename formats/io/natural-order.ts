/** A run of digits sorts by its length first, and so by its value. */
const keyOf = (name: string): string =>
  name.replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Sorted by name, with 2 before 10. No locale has a say, so that every machine gives the same order. */
export function inNaturalOrder<T>(items: readonly T[], nameOf: (item: T) => string = String): T[] {
  const keyed = items.map((item) => ({ item, key: keyOf(nameOf(item)) }));
  return keyed.sort((a, b) => compare(a.key, b.key) || compare(nameOf(a.item), nameOf(b.item))).map(({ item }) => item);
}
