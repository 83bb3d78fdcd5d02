// The errors of database drivers carry the values that a statement was given.
import { NO_REDACTION, type Redaction } from "../secrets/redaction.ts";
import { REDACTED } from "./markers.ts";

/** A quoted value in SQL, after the column that it is given to or compared with, if there is one. */
const LITERAL = /(\b(\w+)[`"]? ?= ?)?'(?:[^'\\]+|\\.?|'')*'?/gs;

/**
 * Hides the values in a failed statement. `fields` are an error's, and are changed. A value stays
 * only where its column is named beside it, and is not sensitive.
 */
export function hideSqlValues(fields: Record<string, unknown>, redaction: Redaction): void {
  const { sql, query = sql, parameters } = fields;
  if (typeof query !== "string" || redaction === NO_REDACTION) return;
  if (parameters) fields.parameters = REDACTED;
  if (typeof sql !== "string") return;
  fields.sql = sql.replace(
    LITERAL,
    (all, start = "", column) =>
      column && !redaction.isSensitive(column) ? all : `${start}'${REDACTED}'`,
  );
}
