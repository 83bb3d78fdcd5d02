// What of Kysely stands in public signatures. `deno doc --lint` takes an npm package's types for
// private ones unless they come through a mark such as this.

/** @internal */
export { Kysely } from "kysely";
/** @internal */
export type {
  AccessMode,
  Dialect,
  Expression,
  Insertable,
  IsolationLevel,
  KyselyPlugin,
  RawBuilder,
  Selectable,
  SelectQueryBuilder,
  SqlBool,
  Transaction,
} from "kysely";
