import { sql } from "kysely";
import { InvalidInputError } from "../../errors/standard.ts";
import {
  BOOLEAN,
  integer,
  problem,
  problemsOf,
  refuse,
  UNCHECKED,
  withMethods,
} from "../../internal/options.ts";
import { type Wording, wordings } from "../_wordings.ts";
import { isSqlServer } from "./_flavour.ts";
import type { Expression, Kysely, RawBuilder, SelectQueryBuilder } from "./_kysely.ts";
import { pluginsOf, withPlugins } from "./_plugins.ts";
import { transactionScopeOf } from "./_transaction_scope.ts";
import { transaction } from "./transaction.ts";

/** Which page to get. The first two may be a query string's text, as it came. */
export interface PageOptions {
  /** It counts from 1, which is the default. */
  page?: number | string;
  /** The default is 20. */
  pageSize?: number | string;
  /** The largest page size that is not refused. The default is 1,000. */
  maxPageSize?: number;
  /** A query whose one value is the total, in place of counting all the rows of the page's query. */
  count?: Expression<unknown>;
  /** Whether to get the total and the rows in one transaction, so that the two agree. */
  transaction?: boolean;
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
 * unique, or rows may repeat between pages. It runs on `db`, with the query's own plugins too.
 *
 * Without `count`, the rows are counted through a subquery. MySQL and SQL Server refuse one that has
 * two columns with the same name, so give one of them an alias.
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
  refuse(
    "paginate",
    problemsOf(options, {
      page: UNCHECKED,
      pageSize: UNCHECKED,
      maxPageSize: integer(1, 1e6),
      count: {
        expected: "a select query or raw SQL",
        test: withMethods("compile", "toOperationNode").test,
      },
      transaction: BOOLEAN,
    }),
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

  const count = options.count as Query<object> | undefined ??
    sql<object>`select count(*) as total from ${all} as counted`;
  const rows = !isBuilt
    ? sql<Row>`${query}${range}`
    : isMicrosoft
    ? query.offset(skip).fetch(pageSize)
    : query.limit(take).offset(skip);

  const read = async (db: Kysely<Tables>) => {
    const total = totalOf(await run(db, count));
    // A count of the caller's own may be an estimate.
    const isPastEnd = !options.count && (page - 1) * pageSize >= total;
    const records = isPastEnd ? [] : await run(db, rows, query);
    return { records, total, page, pageSize, lastPage: Math.max(1, Math.ceil(total / pageSize)) };
  };
  if (!options.transaction || db.isTransaction || transactionScopeOf(db)?.current) {
    return await read(db);
  }
  // The lowest level at which a row that is added between the two queries stays unseen.
  const isolationLevel = isMicrosoft ? "serializable" : "repeatable read";
  return await transaction(db, read, { isolationLevel });
}

type Query<Row> = Pick<RawBuilder<Row>, "compile"> & { toOperationNode(): unknown };

/** Runs a query on `db`, and has its rows changed by the plugins of `db` and of its `origin`. */
async function run<Tables, Row>(
  db: Kysely<Tables>,
  query: Query<Row>,
  origin: Query<Row> = query,
): Promise<Row[]> {
  const own = pluginsOf(origin);
  const others = db.getExecutor().plugins.filter((plugin) => !own.includes(plugin));
  return (await withPlugins(db, [...others, ...own]).executeQuery(query.compile(db))).rows;
}

function totalOf(rows: object[]): number {
  const values = rows.flatMap(Object.values);
  if (values.length !== 1 || !/^\d+$/.test(String(values[0]))) {
    refuse("paginate", ["the count query must give one row, with one whole number"]);
  }
  return Number(values[0]);
}

function readPage({ maxPageSize = 1000, ...given }: PageOptions) {
  const details: { field: string; rule: string; message: string }[] = [];
  const words: Wording[] = [];
  const read = (field: "page" | "pageSize", fallback: number, max: number) => {
    const text = given[field] ?? "";
    const value = text === ""
      ? fallback
      : typeof text === "string" && /^\d+$/.test(text)
      ? +text
      : text;
    const rule = integer(1, max);
    if (!rule.test(value)) {
      details.push({ field, rule: "between", message: problem(field, rule, text) });
      const nearest = !/^-?\d+$/.test(String(text)) ? "integer" : +text < 1 ? "min" : "max";
      words.push({ rules: ["between", nearest], values: { min: 1, max } });
    }
    return value as number;
  };
  const page = read("page", 1, 1e9);
  const pageSize = read("pageSize", Math.min(20, maxPageSize), maxPageSize);
  if (details.length === 0) return { page, pageSize };
  const message = details.map(({ message }) => message).join("; ");
  const error = new InvalidInputError(message, { status: 422, details });
  wordings.set(error, words);
  throw error;
}
