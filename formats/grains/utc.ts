// Times of the calendar, which are in UTC, as timestamps, which are in TAI and so count leap seconds.
import { fail } from "../../runtime/index.ts";
import { SECOND, Timestamp } from "./time.ts";

/** The months that began after a leap second. */
const LEAPS = `1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07 1985-07
  1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01`
  .split(/\s+/)
  .map((month) => Date.parse(month));
/** TAI was this many seconds ahead when leap seconds began, in 1972. Before that the two are taken as one. */
const FIRST_OFFSET = 10;

const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d):([0-5]\d|60)(?:[.,](\d{1,9}))?(Z|[+-]\d\d:?\d\d)?$/i;

export const looksLikeDate = (text: string): boolean => /^\s*\d{4}-/.test(text);

/** A time such as `2023-06-15T17:42:44.5Z`. Without a zone it is in UTC. */
export function timestampOfIso(text: string): Timestamp {
  const refuse = (): never => fail(`expected a time such as 2023-06-15T17:42:44Z, got ${text}`, "INVALID_ARG");
  const [, date, time, seconds, fraction = "", zone = "Z"] = ISO_TIME.exec(text.trim()) ?? refuse();
  const minute = Date.parse(`${date}T${time}${zone.toUpperCase()}`);
  // Date.parse takes the 30th of February for a day in March.
  if (Number.isNaN(minute) || !new Date(date).toISOString().startsWith(date)) refuse();
  if (seconds === "60" && !LEAPS.includes(minute + 60_000)) refuse();
  const offset = minute < Date.UTC(1972, 0) ? 0 : FIRST_OFFSET + LEAPS.filter((leap) => leap <= minute).length;
  return new Timestamp(BigInt(minute / 1000 + Number(seconds) + offset) * SECOND + BigInt(fraction.padEnd(9, "0")));
}
