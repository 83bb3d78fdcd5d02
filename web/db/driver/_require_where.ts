// `database.requireWhere`: refusing an update or a delete that would reach every row by mistake.
import type { CompiledQuery } from "kysely";
import { DatabaseError } from "../../../errors/standard.ts";
import { isObject } from "../../../internal/options.ts";
import { peek } from "../../../internal/values/peek.ts";

export function requireWhere({ sql, query }: CompiledQuery): void {
  if (!/\b(update|delete)\b/i.test(sql)) return;
  const bare = writeWithoutWhere(sql);
  const verb = bare ?? writeWithEmptyWhere(query);
  if (verb === undefined) return;
  const fault = bare ? "no where" : "a where whose conditions are all undefined or empty";
  throw new DatabaseError(
    `this ${verb} has ${fault}, which database.requireWhere forbids: for all rows, write where(sql<boolean>\`1 = 1\`)`,
    { code: "WHERE_REQUIRED", context: { sql } },
  );
}

/** Comments, then quoted text and names, then words and the signs that give a statement its form. */
const TOKEN =
  /(--.*|\/\*[^]*?(?:\*\/|$))|'[^']*'?|"[^"]*"?|`[^`]*`?|\[[^\]]*\]?|(\$(?:[a-z_]\w*)?\$)[^]*?(?:\2|$)|[\w$@.]+|[();]/gi;

/** The verb of an update or a delete that has no `where` of its own, if the SQL has one. */
function writeWithoutWhere(sql: string): string | undefined {
  /** For each open bracket: the first word in it, and the verb that still wants its `where`. */
  const open: { first?: string; wanting?: string }[] = [{}];
  let previous = "";
  for (const [text, comment] of sql.matchAll(TOKEN)) {
    if (comment) continue;
    const token = text.toLowerCase();
    const inner = open.at(-1)!;
    inner.first ??= token;
    // The statements in a trigger or a procedure are not run now.
    if (token === "begin" && open[0].first === "create") return undefined;
    if (token === "(") open.push({});
    else if (token === ")" || token === ";") {
      if (inner.wanting) return inner.wanting;
      open.pop();
      if (token === ";" || open.length === 0) open.push({});
    } else if (token === "where") inner.wanting = undefined;
    else if (token === "update" || token === "delete") {
      // Not `for update`, `on delete`, or the update of an upsert or a merge.
      const isAfterWith = inner.first === "with" && previous === ")";
      if (/^[(;]?$/.test(previous) || isAfterWith) inner.wanting = token;
    }
    previous = token;
  }
  return open.find(({ wanting }) => wanting)?.wanting;
}

/**
 * The same for one whose `where` is empty. Kysely writes `eb.and({ id: undefined })` as `1 = 1`, so
 * only the query's tree tells it from a `1 = 1` that is meant.
 */
function writeWithEmptyWhere(node: unknown): string | undefined {
  if (!isObject(node) || /^(Value|PrimitiveValueList)Node$/.test(node.kind as string)) {
    return undefined; // the program's own data
  }
  const verb = /^(Update|Delete)QueryNode$/.exec(node.kind as string)?.[1];
  if (verb && valueOf(peek(node.where, "where")) === true) return verb.toLowerCase();
  return Object.values(node).map(writeWithEmptyWhere).find(Boolean);
}

/** What a condition comes to for every row, if empty lists of conditions or empty searches decide it. */
function valueOf(node: unknown): boolean | undefined {
  const part = (key: string) => peek(node, key);
  switch (part("kind")) {
    case "ParensNode":
      return valueOf(part("node"));
    case "AndNode":
    case "OrNode": {
      const deciding = part("kind") === "OrNode";
      const [left, right] = [valueOf(part("left")), valueOf(part("right"))];
      return left === deciding || right === deciding ? deciding : left === right ? left : undefined;
    }
    case "UnaryOperationNode": {
      const value = valueOf(part("operand"));
      return value === undefined || peek(part("operator"), "operator") !== "not"
        ? undefined
        : !value;
    }
    case "RawNode": { // as `contains` makes
      const isSearch = /^lower\(,\) like /.test(`${part("sqlFragments")}`);
      return isSearch && matchesAll(peek(part("parameters"), 1)) || undefined;
    }
    case "BinaryOperationNode": {
      const [left, right] = [part("leftOperand"), part("rightOperand")];
      const operator = peek(part("operator"), "operator");
      if (operator === "like" || operator === "ilike") return matchesAll(right) || undefined;
      const isEmptyList = peek(left, "immediate") && peek(right, "immediate") &&
        peek(left, "value") === 1 && operator === "=";
      return isEmptyList ? peek(right, "value") === 1 : undefined;
    }
  }
}

function matchesAll(pattern: unknown): boolean {
  const value = peek(pattern, "value");
  return value === "%" || value === "%%";
}
