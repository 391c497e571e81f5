// What a tab keeps over a reload. A browser may refuse storage, or have it full, and the page works on without it.
import { orNothing } from "../../runtime/or-nothing.ts";

export const stored = <T>(key: string): T | undefined =>
  orNothing(() => JSON.parse(sessionStorage.getItem(`gridpatch.${key}`) ?? "null") as T | null) ?? undefined;

export function store(key: string, value: unknown): void {
  orNothing(() => sessionStorage.setItem(`gridpatch.${key}`, JSON.stringify(value ?? null)));
}
