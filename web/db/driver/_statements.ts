// What a statement does, as far as its text tells. Raw SQL has nothing else to go by.

export function reads(sql: string): boolean {
  const verb = /[a-z]+/i.exec(sql.slice(0, 1024).replace(/--.*|\/\*[^]*?\*\//g, " "))?.[0] ?? "";
  if (/^with$/i.test(verb)) return !/\b(insert|update|delete|merge)\b/i.test(sql);
  return /^(select|show|explain|describe|values|table)$/i.test(verb);
}

/** Comments, then quoted text and names, then words and the signs that give a statement its form. */
const TOKEN =
  /(--.*|\/\*[^]*?(?:\*\/|$))|'[^']*'?|"[^"]*"?|`[^`]*`?|\[[^\]]*\]?|(\$(?:[a-z_]\w*)?\$)[^]*?(?:\2|$)|[\w$@.]+|[();]/gi;

/** The verb of an update or a delete that has no `where` of its own, if the SQL has one. */
export function writeWithoutWhere(sql: string): string | undefined {
  if (!/update|delete/i.test(sql)) return undefined;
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
