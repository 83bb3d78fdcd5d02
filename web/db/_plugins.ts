import { DefaultQueryExecutor } from "kysely";
import type { Kysely, KyselyPlugin } from "./_kysely.ts";

/** The same database or transaction, with just these plugins. */
export function withPlugins<Database extends Pick<Kysely<never>, "isTransaction">>(
  db: Database,
  plugins: Iterable<KyselyPlugin>,
): Database {
  let result = (db as unknown as Kysely<never>).withoutPlugins();
  for (const plugin of plugins) result = result.withPlugin(plugin);
  return result as never;
}

/**
 * The plugins that a query was built with. Kysely keeps them private, and applies them to rows only
 * when the query runs on its own connection. So this notes which executor the query turns to when it
 * is asked for its node, which takes one synchronous call.
 */
export function pluginsOf(query: { toOperationNode(): unknown }): readonly KyselyPlugin[] {
  const executors = Object.getPrototypeOf(DefaultQueryExecutor.prototype);
  const { transformQuery } = executors;
  let plugins: readonly KyselyPlugin[] | undefined;
  Reflect.set(executors, "transformQuery", function (this: DefaultQueryExecutor, node: unknown) {
    plugins ??= this.plugins;
    return node;
  });
  try {
    query.toOperationNode();
  } finally {
    Reflect.set(executors, "transformQuery", transformQuery);
  }
  return plugins ?? [];
}
