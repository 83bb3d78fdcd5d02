import { type QueryCompiler, type RawNode, SqliteQueryCompiler, ValueNode } from "kysely";

/** The SQL of `contains`, around its column and its pattern. */
const CONTAINS = "lower(?) like lower(?) escape '!'";

/**
 * SQLite's `lower` and `like` know the case of ASCII letters alone. So a search for any other letter is
 * written as a `glob`, in which each letter is a set of its cases: `[ñÑ]`.
 */
export function sqliteCompiler(): QueryCompiler {
  return new class extends SqliteQueryCompiler {
    protected override visitRaw(node: RawNode): void {
      const [column, given] = node.parameters;
      const pattern = given && ValueNode.is(given) && given.value;
      if (
        typeof pattern !== "string" || !/[^ -~]/.test(pattern) ||
        node.sqlFragments.join("?") !== CONTAINS
      ) return super.visitRaw(node);
      this.visitNode(column);
      this.append(" glob ");
      this.appendValue(pattern.replace(/!?./gsu, toGlob));
    }
  }();
}

function toGlob(piece: string): string {
  if (piece === "%" || piece === "_") return piece === "%" ? "*" : "?";
  const char = piece.replace(/^!(?=.)/s, "");
  const upper = char.toUpperCase();
  const cases = new Set([char, char.toLowerCase(), upper, upper.toLowerCase()]);
  // These have a second form, to which no change of case leads.
  if (upper === "Σ") cases.add("ς");
  if (char === "ß") cases.add("ẞ");
  const single = [...cases].filter((form) => [...form].length === 1);
  return single.length > 1 || "*?[".includes(char) ? `[${single.join("")}]` : char;
}
