// The names of a JSON or logfmt line's own keys.
import { OBJECT, problemsOf, refuse, type Rule } from "../../internal/options.ts";
import type { RenameOptions } from "./options.ts";

export type OwnKeys = Required<NonNullable<RenameOptions["rename"]>>;

export const USUAL_KEYS: OwnKeys = { time: "time", level: "level", logger: "logger", msg: "msg" };

export const RENAME_RULES: Record<keyof RenameOptions, Rule> = { rename: OBJECT };

/** It needs no escape in either format, and cannot be the name that a colliding field is given. */
const KEY: Rule = {
  expected: 'a name of ASCII letters, digits and _ @ $ . / - that does not start with "fields."',
  test: (key) => typeof key === "string" && /^(?!fields\.)[\w@$./-]+$/.test(key),
};

/** Checks `rename`. If it changes nothing, the result is `USUAL_KEYS` itself. */
export function ownKeys(format: string, { rename = {} }: RenameOptions): OwnKeys {
  const { time = "time", level = "level", logger = "logger", msg = "msg" } = rename;
  const names = [time, level, logger, msg];
  refuse(`create ${format} handler`, [
    ...problemsOf(rename, { time: KEY, level: KEY, logger: KEY, msg: KEY }, "rename."),
    ...names.filter((name, i) => typeof name === "string" && names.indexOf(name) < i)
      .map((name) => `rename gives two keys the name "${name}"`),
  ]);
  return `${names}` === `${Object.keys(USUAL_KEYS)}` ? USUAL_KEYS : { time, level, logger, msg };
}
