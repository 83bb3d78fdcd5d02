import { sql } from "kysely";
import { InvalidInputError } from "../../errors/standard.ts";
import { integer, problem, problemsOf, refuse } from "../../internal/options/rules.ts";
import { isSqlServer } from "./_flavour.ts";
import type { Kysely, RawBuilder, SelectQueryBuilder } from "./_kysely.ts";

/** Which page to get. The first two may be a query string's text, as it came. */
export interface PageOptions {
  /** It counts from 1, which is the default. */
  page?: number | string;
  /** The default is 20. */
  pageSize?: number | string;
  /** The largest page size that is not refused. The default is 1,000. */
  maxPageSize?: number;
}

/** One page of a query's rows. */
export interface Page<Row> {
  /** The rows. There are none past the last page. */
  records: Row[];
  /** How many rows the whole query has. */
  total: number;
  /** This page's number. */
  page: number;
  /** How many rows a full page has. */
  pageSize: number;
  /** The number of the last page. With no rows it is 1. */
  lastPage: number;
}

/**
 * Gets one page of a built or raw query, and counts all its rows. Order the query by something
 * unique, or rows may repeat between pages.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { openDatabase, paginate, sqlite } from "@scope/kit/web/db";
 * import { assertEquals } from "@std/assert";
 * import { sql } from "kysely";
 * import { DatabaseSync } from "node:sqlite";
 *
 * const config = loadConfig({ database: { name: ":memory:" } });
 * await using db = openDatabase(config, { dialects: { sqlite: sqlite(DatabaseSync) } });
 * const query = sql<{ n: number }>`select 1 as n union select 2 union select 3 order by n`;
 * const { records, total, lastPage } = await paginate(db, query, { page: "2", pageSize: 2 });
 * assertEquals([records, total, lastPage], [[{ n: 3 }], 3, 2]);
 * ```
 *
 * @throws {InvalidInputError} A 422, for a bad page or page size.
 */
export async function paginate<Tables, Row, From, Table extends keyof From>(
  db: Kysely<Tables>,
  query: SelectQueryBuilder<From, Table, Row> | RawBuilder<Row>,
  options: PageOptions = {},
): Promise<Page<Row>> {
  const anything = ["", () => true] as const;
  refuse(
    "paginate",
    problemsOf(options, { page: anything, pageSize: anything, maxPageSize: integer(1, 1e6) }),
  );
  const { page, pageSize } = readPage(options);
  const isBuilt = "clearOrderBy" in query;
  if (isBuilt) {
    const { limit, offset, fetch, top } = query.toOperationNode();
    if (limit ?? offset ?? fetch ?? top) refuse("paginate", ["the query has a limit of its own"]);
  }
  const skip = sql.lit((page - 1) * pageSize);
  const take = sql.lit(pageSize);
  const isMicrosoft = isSqlServer(db);
  // After the query and not around it, because MariaDB ignores the order of a subquery. On a new
  // line, because a raw query may end in a comment.
  const range = isMicrosoft
    ? sql`\noffset ${skip} rows fetch next ${take} rows only`
    : sql`\nlimit ${take} offset ${skip}`;
  // SQL Server allows a subquery an order only beside an offset.
  const all = isBuilt
    ? query.clearOrderBy()
    : sql`(${query}\n${sql.raw(isMicrosoft ? "offset 0 rows" : "")})`;

  const counted = await sql<{ total: unknown }>`select count(*) as total from ${all} as counted`
    .execute(db);
  const total = Number(counted.rows[0].total);
  const rows = !isBuilt
    ? sql<Row>`${query}${range}`
    : isMicrosoft
    ? query.offset(skip).fetch(pageSize)
    : query.limit(take).offset(skip);
  const records = (page - 1) * pageSize < total
    ? (await db.executeQuery(rows.compile(db))).rows
    : [];
  return { records, total, page, pageSize, lastPage: Math.max(1, Math.ceil(total / pageSize)) };
}

function readPage({ maxPageSize = 1000, ...given }: PageOptions) {
  const details: { field: string; rule: string; message: string }[] = [];
  const read = (field: "page" | "pageSize", fallback: number, max: number) => {
    const text = given[field] ?? "";
    const value = text === ""
      ? fallback
      : typeof text === "string" && /^\d+$/.test(text)
      ? +text
      : text;
    const rule = integer(1, max);
    if (!rule[1](value)) {
      details.push({ field, rule: "between", message: problem(field, rule, text) });
    }
    return value as number;
  };
  const page = read("page", 1, 1e9);
  const pageSize = read("pageSize", Math.min(20, maxPageSize), maxPageSize);
  if (details.length === 0) return { page, pageSize };
  const message = details.map(({ message }) => message).join("; ");
  throw new InvalidInputError(message, { status: 422, details });
}
