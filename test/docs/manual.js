import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/command.js";

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : [])),
];

export const textOf = (page) => readFileSync(join(ROOT, page), "utf8");

/** The fenced blocks of a page, each with its language and the word after that. */
export function blocksOf(page) {
  return [...textOf(page).matchAll(/^```(\w*) ?(.*)\n((?:.*\n)*?)```$/gm)].map(([, language, name, text]) => ({
    language,
    name,
    text,
  }));
}
