export const flat = (i: number) => ({
  method: "GET",
  path: "/api/orders/1042",
  status: 200,
  durationMs: 12.5 + i,
  bytes: 5120 + i,
  userId: "u_81f3a2",
  region: "eu-west-1",
  cached: false,
  attempt: 1,
  agent: "curl/8.5.0",
});

export const nested = (i: number) => ({
  user: {
    id: i,
    name: "Ada Lovelace",
    roles: ["admin", "billing"],
    address: { city: "London", zip: "N1 9GU" },
  },
  order: {
    id: "ord_1042",
    total: 59.9,
    items: [{ sku: "tea-01", quantity: 2, price: 9.95 }, { sku: "pot-07", quantity: 1, price: 40 }],
  },
});

const prose =
  'She said "héllo, wörld" — 日本語のテキスト, saved it to C:\\tmp\\notes 😀 and went home.\n'
    .repeat(8);
const query = 'SELECT "id", "name" FROM "users" WHERE "city" = \'Zürich\' ORDER BY "name"; '.repeat(
  4,
);
export const long = (i: number) => ({ id: i, prose, query });

export const bindings = {
  service: "orders",
  version: "1.4.2",
  region: "eu-west-1",
  host: "web-7",
  shard: 3,
};

export const requestIds = Array.from({ length: 100 }, () => crypto.randomUUID());

// Made once: capturing a stack costs every logger the same, and more than logging it does.
export const error = (function thrownFrom(depth: number): Error {
  return depth > 0
    ? thrownFrom(depth - 1)
    : Object.assign(new Error("connection refused"), { code: "ECONNREFUSED", port: 5432 });
})(10);
