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

/**
 * Records whose keys differ in number, choice and order, so that no cache can guess them. The keys
 * come from a vocabulary of the given size, or with 0 are all different: more than any cache holds.
 */
export function varied(vocabulary: number): object[] {
  let seed = 9457;
  let unique = 0;
  const random = (below: number) => (seed = seed * 48271 % 0x7fffffff) % below;
  const words = "user order item retry cache route shard batch token_kind region".split(" ");
  const key = (n = vocabulary ? random(vocabulary) : unique++) => `${words[n % 10]}_${n}`;
  const record = (size: number, depth: number): object =>
    Object.fromEntries(Array.from({ length: size }, () => [key(), value(depth)]));
  const value = (depth: number) =>
    [
      () => random(100_000),
      () => random(100_000) / 100,
      () => random(2) === 0,
      () => `${words[random(10)]}-${random(1e6)}`,
      () => `/api/${words[random(10)]}/${random(1e4)}?é`,
      () => depth > 0 ? null : record(1 + random(3), 1),
    ][random(6)]();
  // As they would be if they came from a request's body.
  return JSON.parse(
    JSON.stringify(
      Array.from({ length: vocabulary ? 500 : 5000 }, () => record(3 + random(10), 0)),
    ),
  );
}

export const messages = Array.from(
  { length: 200 },
  (_, i) => ["step", "retrying the upload of part", "cache miss for"][i % 3] + ` ${i}`,
);

class Order {
  id = "ord_1042";
  total = 59.9;
  paid = true;
  placedAt: Date;
  constructor(readonly number: number) {
    this.placedAt = new Date(1_766_000_000_000 + number * 86_400_123);
  }
}
export const instance = (i: number) => ({ order: new Order(i) });

const rowList = Array.from({ length: 20 }, (_, i) => ({
  id: 1000 + i,
  name: `Customer ${i}`,
  email: `customer${i}@example.com`,
  balance: 12.25 * i,
  active: i % 3 > 0,
}));
export const rows = (i: number) => ({ page: i, rows: rowList });

/** About 10 KB of JSON, four levels deep. */
const tree = (function branch(depth: number, path: string): object {
  const keys = ["north", "east", "south", "west", "centre"].slice(0, depth === 1 ? 4 : 5);
  return depth === 0
    ? { id: path.length * 977, label: `stock in ${path}`, price: 9.95, listed: true, count: 12 }
    : Object.fromEntries(keys.map((key) => [key, branch(depth - 1, path + key[0])]));
})(3, "");
export const large = (i: number) => ({ id: i, tree });

/** What a program logs when it takes a binary body for text. Each of the 100 is different. */
const garbled = Array.from({ length: 100 }, (_, i) => {
  let seed = 9457 + i;
  const bytes = Uint8Array.from({ length: 2000 }, () => (seed = seed * 48271 % 0x7fffffff) >> 8);
  return new TextDecoder().decode(bytes);
});
export const binary = (i: number) => ({ body: garbled[i] });

/** Some fields again and again, but with no string that has been seen recently. */
export function unrepeated(fields: object): () => object {
  const text = JSON.stringify(fields);
  const all = Array.from(
    { length: 20_000 },
    (_, i) => JSON.parse(text, (_, value) => typeof value === "string" ? `${value}${i}` : value),
  );
  let at = 0;
  return () => all[at = (at + 1) % all.length];
}
