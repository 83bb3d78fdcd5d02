// What kind of failure a database driver's error is.
import { peek } from "./peek.ts";

/**
 * A kind of failure, known by a code or a message. PostgreSQL's code is its SQLSTATE, MySQL's is a
 * name, and SQL Server's a number. SQLite's message is the same in every driver, D1 included.
 */
export type FailureKind = readonly [name: string, codes: RegExp, message?: RegExp];

/** The failures that may pass by themselves. Those of D1 are the ones that Cloudflare says to retry. */
export const PASSING_FAILURES: readonly FailureKind[] = [
  ["DEADLOCK", /^(40P01|40001|ER_LOCK_DEADLOCK|ER_CHECKREAD|mssql:(1205|3960))$/],
  ["LOCKED", /^(55P03|ER_LOCK_WAIT_TIMEOUT|mssql:1222)$/, /^database (table )?is locked/],
  [
    "CONNECTION_LOST",
    /^(08(?!P01)\w{3}|57P0[1-5]|53300|E(CONN\w+|PIPE|TIMEDOUT|AI_AGAIN|(HOST|NET)UNREACH|SOCKET|CLOSE)|PROTOCOL_(CONNECTION_LOST|ENQUEUE_AFTER_FATAL_ERROR)|ER_(CON_COUNT_ERROR|SERVER_SHUTDOWN|CONNECTION_KILLED|CLIENT_INTERACTION_TIMEOUT)|mysql:1927)$/,
    /^(Connection terminated|timeout expired|Client has encountered a connection error|Can't add new command when connection is in closed state|This socket has been ended|Failed to connect to)|^(D1_\w+: )?(Network connection lost|Replica disconnected from primary|Cannot resolve D1 DB due to transient|Can't read from request stream because client|[\w ]*(reset because its code was updated|storage caused object to be reset))/,
  ],
];

/** An error's codes, as a {@linkcode FailureKind} spells them. */
export function codesOf(error: unknown): string[] {
  return [["", "code"], ["mssql:", "number"], ["mysql:", "errno"]].map(([prefix, key]) => {
    const code = peek(error, key);
    return typeof code === "string" || typeof code === "number" ? prefix + code : "";
  });
}
