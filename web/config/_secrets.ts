// Which of a config's values are secret, and how they are kept out of its JSON and of every log.
import { isObject } from "../../internal/options.ts";
import { snapshot } from "../../internal/record/record_of.ts";
import { makeRules } from "../../internal/record/rules.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import { isSafeToHide, isSecretVariable } from "../../internal/secrets/found_values.ts";
import type { Guard } from "../../internal/secrets/keys/guards.ts";
import { addKnownValues, secretsInside, settingJudge } from "../../internal/secrets/shared.ts";
import { REDACTED } from "../../internal/values/markers.ts";
import type { Entries, Entry } from "./types.ts";

/** The guard of a sensitive name. Under `secrets` all is secret, but `jwt.issuer` is only about one. */
function guardOf(path: string): Guard | undefined {
  const judge = settingJudge();
  const lists = path.split(".").slice(0, -1).filter((step) => /(?<!cookie)s$/i.test(step));
  return [path, ...lists].map(judge).find(Boolean);
}

/** Whether an entry says that it is a secret, or says nothing and has the name of one. */
export function isSecret(path: string, entry: Entry, value: unknown): boolean {
  return entry.secret ?? guardOf(path)?.(value) === true;
}

/** A value as the config's JSON has it. One that is no secret may still hold one, as a URL does. */
export function masked(path: string, entry: Entry, value: unknown): unknown {
  if (isSecret(path, entry, value)) return REDACTED;
  return snapshot(value, makeRules(forExit(), undefined, undefined, 2 ** 26));
}

/** Has the secrets among some values hidden wherever they turn up. */
export function hideSecrets(entries: Entries, values: ReadonlyMap<string, unknown>): void {
  addKnownValues(
    [...values].flatMap(([path, value]) => {
      const { secret } = entries[path];
      // A driver's options are mostly ordinary words, such as the name of a character set.
      return secret === false ? [] : textsIn(path, value, secret && path !== "database.options");
    }),
  );
}

function textsIn(path: string, value: unknown, isDeclared = false, depth = 0): string[] {
  if (isObject(value)) {
    return depth > 8
      ? []
      : Object.entries(value).flatMap(([key, item]) =>
        textsIn(Array.isArray(value) ? path : `${path}.${key}`, item, isDeclared, depth + 1)
      );
  }
  if (typeof value !== "string" && typeof value !== "number") return [];
  const [text, guard] = [`${value}`, guardOf(path)];
  const isKnown = isDeclared ? isSafeToHide(text) : guard && isSecretVariable(path, text, guard);
  return [...isKnown ? [text] : [], ...secretsInside(text)];
}
