import { parseTag, TAG } from "../../internal/language/tags.ts";
import { check, FUNCTION, problemsOf, refuse, show } from "../../internal/options/rules.ts";
import { peek } from "../../internal/values/peek.ts";
import { readLanguageFile } from "./_language_file.ts";
import { type Catalog, createCatalog } from "./create_catalog.ts";

/** What a folder holds: names, or entries that have one. */
export type FolderEntries =
  | Iterable<string | { name: string }>
  | AsyncIterable<string | { name: string }>;

/** Options for {@linkcode readCatalog}. */
export interface ReadCatalogOptions {
  /** As for `createCatalog`. The folder must have it. */
  defaultLanguage: string;
  /** `Deno.readDir`, or `readdir` from `node:fs/promises`. It is given a URL if the folder is one. */
  readDir(path: string | URL): FolderEntries | Promise<FolderEntries>;
  /** `Deno.readFile`, or `readFile` from `node:fs/promises`. */
  readFile(path: string | URL): string | ArrayBufferView | Promise<string | ArrayBufferView>;
}

/**
 * Makes a catalog from a folder of languages. Each language is a folder with the files that
 * {@linkcode parseLanguage} reads, such as `es/locale.json`, or one file of lines, such as `es.json`.
 * Hidden files, and files that are not JSON, are passed over.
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
 * @throws {TypeError} If a name is no language, or the default language is not there.
 */
export async function readCatalog(
  folder: string | URL,
  options: ReadCatalogOptions,
): Promise<Catalog> {
  const isPath = (value: unknown) => value instanceof URL || typeof value === "string" && !!value;
  check("read catalog", "the folder", ["a path or a URL", isPath], folder);
  const rules = { defaultLanguage: TAG, readDir: FUNCTION, readFile: FUNCTION };
  refuse("read catalog", [
    ...problemsOf(options, rules),
    ...Object.keys(rules).filter((key) => !peek(options, key)).map((key) => `${key} is missing`),
  ]);
  const { defaultLanguage, readDir, readFile } = options;
  const catalog = createCatalog({ defaultLanguage }) as Catalog;
  const found = new Set<string>();

  async function namesIn(path: string | URL): Promise<string[]> {
    const names = [];
    for await (const entry of await readDir(path)) {
      names.push(typeof entry === "string" ? entry : entry.name);
    }
    return names.filter((name) => !/^[._#~]/.test(name)).sort();
  }
  async function load(language: string, path: string | URL, kind?: string): Promise<void> {
    check(`read ${path}`, "its language", TAG, language);
    catalog.load(language, readLanguageFile(String(path), await readFile(path), kind));
    found.add(parseTag(language)!.name);
  }

  for (const name of await namesIn(folder)) {
    const path = inside(folder, name);
    if (isJson(name)) await load(name.slice(0, -".json".length), path, "locale.json");
    else if (!name.includes(".")) {
      const files = await namesIn(path).catch((error) => {
        if (peek(error, "code") !== "ENOTDIR") throw error;
        return []; // a README, say
      });
      for (const file of files.filter(isJson)) await load(name, inside(path, file));
    }
  }
  if (!found.has(catalog.defaultLanguage)) {
    const has = [...found].join(", ") || "no language";
    refuse(`read ${folder}`, [`it has ${has}, but the default is ${show(defaultLanguage)}`]);
  }
  return catalog;
}

function isJson(name: string): boolean {
  return /\.json$/i.test(name);
}

function inside(folder: string | URL, name: string): string | URL {
  if (typeof folder === "string") return `${folder.replace(/[\\/]$/, "")}/${name}`;
  return new URL(encodeURIComponent(name), folder.href.replace(/\/?$/, "/"));
}
