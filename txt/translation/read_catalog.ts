import { parseTag, TAG } from "../../internal/language/tags.ts";
import { check, FUNCTION, isObject, problemsOf, refuse, show } from "../../internal/options.ts";
import { readJsonFile } from "../../internal/text/json_file.ts";
import { peek } from "../../internal/values/peek.ts";
import { isJson, readLanguageFile } from "./_language_file.ts";
import { type Catalog, type CatalogOptions, createCatalog, LINE_RULES } from "./create_catalog.ts";

/** What a folder holds: names, or entries that have one. */
export type FolderEntries =
  | Iterable<string | { name: string }>
  | AsyncIterable<string | { name: string }>;

/** Options for {@linkcode readCatalog}. */
export interface ReadCatalogOptions
  extends Pick<CatalogOptions, "fallbackOnEmpty" | "format" | "syntax"> {
  /** As for `createCatalog`. The folder must have it. */
  defaultLanguage: string;
  /** `Deno.readDir`, or `readdir` from `node:fs/promises`. It is given a URL if the folder is one. */
  readDir(path: string | URL): FolderEntries | Promise<FolderEntries>;
  /** `Deno.readFile`, or `readFile` from `node:fs/promises`. */
  readFile(path: string | URL): string | ArrayBufferView | Promise<string | ArrayBufferView>;
}

/**
 * Makes a catalog from a folder of languages. Each language is a folder with the files that
 * {@linkcode parseLanguage} reads, such as `es/locale.json` or `es/common.json`, or one file of
 * lines, such as `es.json` or `es/es.json`.
 *
 * It passes over names that start with `.`, `_`, `#` or `~`, files that are not JSON, folders inside
 * a language's, and a file that is not named as a language and holds only numbers.
 *
 * A language may be named as POSIX does: `pt_BR` is `pt-BR`, and `sr@latin` is `sr-Latn`.
 * `ca@valencia` is `ca-valencia`, a language of its own beside `ca`.
 *
 * @example
 * ```ts ignore
 * import { readCatalog } from "@scope/kit/txt";
 *
 * const { readDir, readFile } = Deno;
 * const catalog = await readCatalog("lang", { defaultLanguage: "en", readDir, readFile });
 * ```
 *
 * @throws {SyntaxError} If a file cannot be read. The message has its name, the line and the cause.
 * @throws {TypeError} If a name is no language, the default language is not there, or two files
 * of one language give different lines for a key.
 */
export async function readCatalog(
  folder: string | URL,
  options: ReadCatalogOptions,
): Promise<Catalog> {
  const isPath = (value: unknown) => value instanceof URL || typeof value === "string" && !!value;
  check("read catalog", "the folder", { expected: "a path or a URL", test: isPath }, folder);
  const rules = { defaultLanguage: TAG, readDir: FUNCTION, readFile: FUNCTION };
  refuse("read catalog", [
    ...problemsOf(options, { ...rules, ...LINE_RULES }),
    ...Object.keys(rules).filter((key) => !peek(options, key)).map((key) => `${key} is missing`),
  ]);
  const { defaultLanguage, readDir, readFile, fallbackOnEmpty, format, syntax } = options;
  const catalog = createCatalog({ defaultLanguage, fallbackOnEmpty, format, syntax }) as Catalog;
  /** Each language's lines so far, with the file that gave each. */
  const found = new Map<string, Map<string, { line: string; path: string | URL }>>();

  async function namesIn(path: string | URL): Promise<string[]> {
    const names = [];
    for await (const entry of await readDir(path)) {
      names.push(typeof entry === "string" ? entry : entry.name);
    }
    return names.filter((name) => !/^[._#~]/.test(name)).sort();
  }
  async function load(language: string, path: string | URL, role: string): Promise<void> {
    const contents = await readFile(path);
    if (parseTag(language) === undefined) {
      if (holdsOnlyNumbers(contents)) return;
      refuse(`read ${path}`, [adviceOn(language)]);
    }
    const { name } = parseTag(language)!;
    const known = found.get(name) ?? found.set(name, new Map()).get(name)!;
    const lines = Object.entries(readLanguageFile(String(path), contents, role))
      // An empty line is one that this file has not translated, so it disagrees with none.
      .filter(([key, line]) => line !== "" || !known.has(key));
    for (const [key, line] of lines) {
      const earlier = known.get(key);
      if (earlier?.line && earlier.line !== line) {
        refuse(`read ${folder}`, [
          `${earlier.path} and ${path} are both ${name}, and disagree on ${show(key)}`,
        ]);
      }
      known.set(key, { line, path });
    }
    catalog.load(name, Object.fromEntries(lines));
  }

  for (const name of await namesIn(folder)) {
    const path = inside(folder, name);
    if (isJson(name)) await load(name.slice(0, -".json".length), path, "locale.json");
    else if (!name.includes(".")) {
      const files = await namesIn(path).catch((error) => {
        if (peek(error, "code") !== "ENOTDIR") throw error;
        return []; // a README, say
      });
      for (const file of files.filter(isJson)) {
        await load(name, inside(path, file), file === `${name}.json` ? "locale.json" : file);
      }
    }
  }
  if (!found.has(catalog.defaultLanguage)) {
    const has = [...found.keys()].join(", ") || "no language";
    refuse(`read ${folder}`, [
      `it has ${has}, but the default is ${show(defaultLanguage)} (its file may hold just {})`,
    ]);
  }
  return catalog;
}

/** Translation tools keep such a file, of each language's progress, among the languages. */
function holdsOnlyNumbers(contents: string | ArrayBufferView): boolean {
  try {
    const { data } = readJsonFile("", contents);
    const values = isObject(data) ? Object.values(data) : [];
    return values.length > 0 && values.every((value) => typeof value === "number");
  } catch {
    return false;
  }
}

/** What to do about a name that is no language tag. */
function adviceOn(name: string): string {
  // `en-USA`, `messages_de` and `de copy` have a language in them.
  const guess = [...name.matchAll(/(?<![a-z])[a-z]{2,3}(?:[-_][A-Z]{2})?(?![a-zA-Z])/g)]
    .map(([word]) => parseTag(word)).find((tag) => tag?.script)?.name;
  return `${show(name)} is no language tag: name it ${
    guess ? show(guess) : 'as in "en" or "pt-BR"'
  }, or start its name with "_" to have it passed over`;
}

function inside(folder: string | URL, name: string): string | URL {
  if (typeof folder === "string") return `${folder.replace(/[\\/]$/, "")}/${name}`;
  return new URL(encodeURIComponent(name), folder.href.replace(/\/?$/, "/"));
}
