// From a file's contents to checked values.
import { ConfigurationError } from "../../errors/standard.ts";
import { OBJECT, show } from "../../internal/options.ts";
import { readJsonFile } from "../../internal/text/json_file.ts";
import { bytesOf } from "../../internal/values/peek.ts";
import { suggestion } from "../_suggestion.ts";
import { problemsOfBuiltIn } from "./_built_in.ts";
import { problemOfValue } from "./_entries.ts";
import { inUnit } from "./_units.ts";
import { frozen, resolveVariables } from "./_variables.ts";
import type { Entries, Variables } from "./types.ts";

/** A file with more is not this program's config, and a suggestion for each would take long. */
const MAX_PROBLEMS = 100;

export function configError(action: string, problems: string[]): ConfigurationError {
  const list = problems.length === 1 ? ` ${problems[0]}` : problems.map((p) => `\n- ${p}`).join("");
  return new ConfigurationError(`Cannot ${action}:${list}`, { details: problems });
}

/** Every section that the entries make: `database` and `database.pool`. */
export function sectionsOf(entries: Entries): Set<string> {
  return new Set(
    Object.keys(entries).flatMap((path) =>
      Array.from(path.matchAll(/\./g), ({ index }) => path.slice(0, index))
    ),
  );
}

/**
 * Gives the checked values, and the same as they were written, with their units.
 *
 * @throws {ConfigurationError} With every problem.
 */
export function loadValues(
  source: unknown,
  entries: Entries,
  env: Variables | undefined,
  name: string,
): Record<"values" | "written", Map<string, unknown>> {
  let file;
  try {
    const isFile = typeof source === "string" || bytesOf(source) !== undefined;
    file = isFile ? readJsonFile(name, source as string, true) : undefined;
  } catch (error) {
    const { message } = error as Error;
    throw new ConfigurationError(message, { details: [message] });
  }
  const data = file ? file.data : source;
  if (!OBJECT.test(data)) throw configError(`load ${name}`, ["it must be an object of sections"]);

  const problems: string[] = [];
  const values = new Map<string, unknown>();
  const written = new Map<string, unknown>();
  const sections = sectionsOf(entries);

  const readEntry = (path: string, given: unknown): string | undefined => {
    if (written.has(path)) return `${path} is given twice`;
    const entry = entries[path];
    // Where an entry may have no value, null says so.
    if (given === null && entry.default === undefined) given = undefined;
    const { value: resolved, used, unset, empty, isUnclear, notText } = resolveVariables(
      given,
      entry,
      env,
    );
    written.set(path, resolved);
    const value = inUnit(resolved, entry);
    // Not quoted, because it may hold a secret's default.
    if (isUnclear) {
      return `${path} has a \${…} that is not understood: write \${NAME} or \${NAME:-default}, or $\${ for plain text`;
    }
    if (notText) return `${path} has the variable ${notText} inside text, but it holds an object`;
    if (unset.length > 0) {
      return `${path} needs the variable ${unset.join(", ")}, ${
        env ? "which is not set" : "but no env was passed"
      }`;
    }
    // What a variable holds may be a secret, even if this entry is not one.
    const problem = problemOfValue(path, entry, value, used.length > 0);
    // A server takes an empty host for every address.
    if (empty.length > 0 && (problem || /(^|\.)host(name)?$/i.test(path))) {
      return `${path} needs the variable ${empty[0]}, which is empty`;
    }
    if (problem) {
      return used.length > 0 ? `${problem} (from the variable ${used.join(", ")})` : problem;
    }
    if (value !== undefined) values.set(path, frozen(value));
    return undefined;
  };
  const readSection = (section: object, prefix: string) => {
    for (const [key, given] of Object.entries(section)) {
      const path = prefix + key;
      if (given === undefined || path === "$schema") continue;
      if (problems.length === MAX_PROBLEMS) problems.push("and perhaps more");
      if (problems.length > MAX_PROBLEMS) return;
      let problem;
      if (Object.hasOwn(entries, path)) problem = readEntry(path, given);
      else if (!sections.has(path)) {
        problem = `unknown key ${show(path)}${
          suggestion(path, [...Object.keys(entries), ...sections])
        }`;
      } else if (OBJECT.test(given)) readSection(given, `${path}.`);
      else problem = `${path} is a section, and must be an object`;
      if (problem) problems.push(file ? `line ${file.lineOf(section, key)}: ${problem}` : problem);
    }
  };
  readSection(data as object, "");

  for (const [path, entry] of Object.entries(entries)) {
    if (written.has(path)) continue;
    const value = inUnit(entry.default, entry);
    const problem = problemOfValue(path, entry, value);
    if (problem) problems.push(problem);
    else if (value !== undefined) values.set(path, frozen(value));
  }
  problems.push(...problemsOfBuiltIn(values));
  if (problems.length > 0) throw configError(`load ${name}`, problems);
  return { values, written };
}
