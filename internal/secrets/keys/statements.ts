// SQL statements, whose bound values have no names of their own.
import type { Judge } from "./names.ts";

/** Whether a statement names a column that may hold a secret, or inserts without naming any. */
export function mayBindSecret(statement: string, judge: Judge): boolean {
  const start = statement.slice(0, 10_000);
  if (/\binto \S+ values/i.test(start)) return true;
  return [...new Set(start.match(/\w+/g))].some((name) => judge(name) || /hash$/i.test(name));
}
