// A shop's requests and API bodies. Only what repeats in real traffic repeats here, and only
// `password` and `callback` have a secret. All of it passes through `JSON.parse`, so the strings are flat, as a server's are.
import { NOUNS, seeded } from "./random.ts";

const REGIONS = ["eu-west-1", "eu-north-1", "us-east-2", "ap-south-1"];
const NAMES = "Ada Omar Mei Tom Priya Lena Sam Ivan Ruth Kofi Nora Paul Zoë Åsa 美咲".split(" ");
const CITIES = "München Kraków Zürich 東京 Москва Malmö Lisboa İzmir".split(" ");
const REMARKS = ["Größe geändert", "配達済み", "оплата получена", "livré à 9 h 📦", "ok"];

/** What a server knows of each request. `site` says which call site it passes. */
export function makeVisits(count = 5000) {
  const { below, pick, some, hex, uuid, words, date } = seeded(9457);
  const agents = some(120, () => {
    const system = pick(["Windows NT 10.0; Win64; x64", "X11; Linux x86_64", "Linux; Android 14"]);
    const chrome = `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) ` +
      `Chrome/${120 + below(20)}.0.${below(7000)}.${below(200)} Safari/537.36`;
    const firefox = `Mozilla/5.0 (${system}) Gecko/20100101 Firefox/${120 + below(20)}.0`;
    return pick([chrome, chrome, chrome, firefox, `shop-app/4.${below(30)}.${below(9)} (iOS 18)`]);
  });
  const query = () =>
    pick([`q=${words(2).replace(" ", "+")}`, `after=${hex(12)}`, `ref=${pick(NOUNS)}&sort=new`]);
  return JSON.parse(JSON.stringify(some(count, () => ({
    requestId: uuid(),
    method: pick(["GET", "GET", "GET", "GET", "POST", "PUT"]),
    url: `/api/v1/${pick(NOUNS)}s/${below(1e6)}?${query()}&page=${1 + below(40)}`,
    status: pick([200, 200, 200, 200, 200, 200, 201, 304, 404, 500]),
    ms: (1 + below(30_000)) / 100,
    bytes: below(90_000),
    ip: some(4, () => 1 + below(222)).join("."),
    userAgent: agents[below(1 + below(agents.length))],
    region: pick(REGIONS),
    user: `usr_${hex(10)}`,
    id: 1 + below(1e7),
    uuid: uuid(),
    count: below(50),
    cached: below(3) === 0,
    state: pick(["open", "paid", "packed", "sent", "held"]),
    name: words(2 + below(2)),
    path: `/var/data/${pick(NOUNS)}s/${hex(8)}.json`,
    at: date(),
    site: below(64),
    password: `${pick(NOUNS)}-${hex(8)}`,
    callback: `https://app.example.com/welcome?access_token=${hex(32)}&tab=${pick(NOUNS)}`,
    person: pick(NAMES),
    city: pick(CITIES),
    remark: pick(REMARKS),
  }))));
}

/** Orders of about 3 KB each, as an API would answer with them. */
export function makeBodies(count = 2000) {
  const { below, pick, some, hex, uuid, words, date } = seeded(2741);
  const address = () => ({ street: `${1 + below(200)} ${words(2)} road`, zip: `${below(1e5)}` });
  const item = () => ({
    id: uuid(),
    sku: `${pick(NOUNS)}-${below(1e5)}`,
    title: words(3 + below(3)),
    quantity: 1 + below(4),
    price: { amount: below(20_000) / 100, currency: "EUR" },
    image: `https://cdn.example.com/products/${hex(16)}.jpg?width=${pick([320, 640])}`,
    tags: some(below(4), () => words(1)),
    giftWrap: below(8) === 0,
  });
  const event = () => ({ at: date(), type: pick(NOUNS), note: below(3) ? `${words(12)}.` : null });
  return JSON.parse(JSON.stringify(some(count, () => ({
    id: `ord_${hex(14)}`,
    createdAt: date(),
    customer: { id: below(1e7), name: pick(NAMES), email: `${hex(7)}@example.com` },
    delivery: { address: address(), region: pick(REGIONS), express: below(4) === 0 },
    items: some(6 + below(3), item),
    history: some(3 + below(3), event),
    comment: `${words(20)}, "${words(3)}".\n${words(15)}.`,
    links: { self: `https://api.example.com/v1/orders/${below(1e7)}?expand=items,history` },
  }))));
}
