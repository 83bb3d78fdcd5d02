import type { Generated, Kysely } from "kysely";

export interface Tables {
  products: { id: Generated<number>; name: string; price: number };
  users: { id: Generated<number>; name: string; passwordHash: string };
}

// Tables that change need Kysely's `Migrator`, which from 0.29 on is in "kysely/migration".
export async function createTables({ schema }: Kysely<Tables>): Promise<void> {
  const table = (name: string) =>
    schema.createTable(name).ifNotExists()
      .addColumn("id", "integer", (column) => column.primaryKey())
      .addColumn("name", "varchar(50)", (column) => column.notNull().unique());
  await table("products").addColumn("price", "real", (column) => column.notNull()).execute();
  await table("users").addColumn("passwordHash", "text", (column) => column.notNull()).execute();
}
