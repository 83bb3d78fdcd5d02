// What the error of a failed `clientFetch` says, and how long it asks to wait.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  defineError,
  deserialize,
  isRetryable,
  join,
  serialize,
  toResponse,
  wrap,
} from "../../errors/mod.ts";
import { clientFetch } from "../../handlers/mod.ts";
import { thrownBy } from "../support.ts";

const FILE = "https://api/files/big.bin";

function failureOf(body, answer, init = { method: "PUT" }, url = FILE, errors = []) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  return thrownBy(() =>
    clientFetch({ errors, fetch: () => new Response(text, answer) })(url, init)
  );
}

describe("a failed call's message", () => {
  const REASONS = [
    [{ message: "file is over 1 MB" }, "file is over 1 MB"],
    [{ error: "file is over 1 MB" }, "file is over 1 MB"],
    [{ error: { code: 7, message: "file is over 1 MB" } }, "file is over 1 MB"],
    [{ error: "invalid_grant", error_description: "it has expired" }, "it has expired"],
    [{ errors: ["too large", { message: "too late" }] }, "too large; too late"],
    [{ message: "invalid", errors: { name: ["is blank"] } }, "invalid: name: is blank"],
    [{ title: "Content Too Large", detail: "over 1 MB" }, "over 1 MB"],
    ["file is\r\nover 1 MB\n", "file is over 1 MB"],
    ["[E17] file is over 1 MB", "[E17] file is over 1 MB"],
    [{ message: "invalid", errors: [{ field: "name", code: "taken" }] }, "invalid: name: taken"],
    [{ detail: [{ loc: ["body", "name"], msg: "is missing" }] }, "name: is missing"],
    ["<Error><Code>Late</Code><Message>it has expired</Message></Error>", "it has expired"],
    ["<html><h1>413</h1></html>", "Content Too Large"],
    ["a long story ".repeat(100), "Content Too Large"],
    [{ error: true, message: null }, "Content Too Large"],
    ["", "Content Too Large"],
  ];
  it("names the call, the status and the reason", async () => {
    for (const [body, reason] of REASONS) {
      assertEquals((await failureOf(body, { status: 413 })).message, `PUT ${FILE}: 413: ${reason}`);
    }
  });

  it("cuts a long reason", async () => {
    const { message } = await failureOf({ message: "long ".repeat(10_000) }, { status: 400 });
    assert(message.length < 400 && message.includes("long long"), message);
  });

  it("is left as it is for a class of the user's", async () => {
    const TooBig = defineError("TooBig", {
      message: "{name} is too big",
      code: "BIG",
      status: 413,
    });
    const body = await toResponse(new TooBig({ name: "a.bin" })).text();
    const error = await failureOf(body, { status: 413 }, undefined, FILE, [TooBig]);
    assertEquals([error instanceof TooBig, error.message], [true, "a.bin is too big"]);
  });

  it("does not reach our own client", async () => {
    const error = await failureOf({ message: "bucket eu-7 is full" }, { status: 413 });
    const adopted = error.with({ status: 413 });
    for (
      const thrown of [
        error,
        adopted,
        wrap(error, "cannot store it", { status: 413 }),
        deserialize(JSON.stringify(serialize(adopted))),
        join([adopted, adopted]),
      ]
    ) {
      const sent = await toResponse(thrown).text() + JSON.stringify(thrown);
      assert(!/api\/files|eu-7/.test(sent), sent);
    }
  });
});

it("a credential that a call has sent is hidden in the error that it gets", async () => {
  const key = "plum/tuesday+41";
  const calls = [
    [FILE, { headers: { authorization: `Bearer ${key}` } }],
    [FILE, { headers: { authorization: `Basic ${btoa(`ann:${key}`)}` } }],
    [FILE, { headers: [["X-Api-Key", key]] }],
    [FILE, { headers: { cookie: `theme=dark; session=${key}` } }],
    [`${FILE}?api_key=${encodeURIComponent(key)}`, {}],
    [FILE, { method: "PUT", body: JSON.stringify({ password: key }) }],
    [FILE, { method: "PUT", body: new URLSearchParams({ client_secret: key }) }],
    [new Request(FILE, { method: "PUT", body: JSON.stringify({ password: key }) }), {}],
  ];
  const echo = `${key} is not known`;
  for (const [url, init] of calls) {
    for (
      const body of [echo, { detail: echo }, JSON.stringify({ message: echo }).replace("/", "\\/")]
    ) {
      const error = await failureOf(body, { status: 401 }, init, url);
      const whole = JSON.stringify(serialize(error));
      assert(
        error.message.endsWith("[REDACTED] is not known") && !whole.includes("tuesday"),
        whole,
      );
    }
  }
});

it("a token that is no valid header is not quoted", async () => {
  const error = await failureOf("", {}, { headers: { authorization: "Bearer plum\ntuesday" } });
  const whole = JSON.stringify(serialize(error));
  assert(whole.includes("line break") && !/plum|tuesday/.test(whole), whole);
});

describe("the wait that a failed call asks for", () => {
  const now = Date.parse("2021-02-03T04:05:06Z"); // far from this machine's clock
  const date = new Date(now).toUTCString();
  const github = { date, "x-ratelimit-reset": `${now / 1000 + 30}` };
  const CASES = [
    [403, { "retry-after": "3" }, true, 3],
    [403, { ...github, "x-ratelimit-remaining": "0" }, true, 30],
    [403, { ...github, "x-ratelimit-remaining": "4999" }, false, undefined],
    [403, {}, false, undefined],
    [404, { ...github, "x-ratelimit-remaining": "0" }, false, undefined],
    [429, { "ratelimit-reset": "2" }, true, 2],
    [429, { "ratelimit-reset": "2", "retry-after": "5" }, true, 5],
    [429, { "ratelimit": '"day";r=9;t=900, "minute";r=0;t=4' }, true, 4],
    [429, { "ratelimit": "limit=10, remaining=0, reset=6" }, true, 6],
    [429, { date, "x-ratelimit-reset": `${now + 7000}` }, true, 7],
    [429, { date, "x-rate-limit-reset": new Date(now + 8000).toISOString() }, true, 8],
    [429, { "retry-after-ms": "2000" }, true, 2],
    [
      429,
      {
        "x-ratelimit-remaining-requests": "7",
        "x-ratelimit-reset-requests": "1s",
        "x-ratelimit-remaining-tokens": "0",
        "x-ratelimit-reset-tokens": "1m2.2s",
      },
      true,
      62,
    ],
    [429, { "ratelimit-reset": "soon" }, true, undefined],
    [503, { date, "retry-after": new Date(now + 9000).toUTCString() }, true, 9],
  ];
  it("is read from the headers that services send, by the server's clock", async () => {
    for (const [status, headers, ...want] of CASES) {
      const error = await failureOf("", { status, headers });
      const seconds = error.retryAfter && Math.round(error.retryAfter / 1000);
      assertEquals([isRetryable(error), seconds], want, JSON.stringify([status, headers]));
      assertEquals(error.status, status);
    }
  });
});

it("the runtime's own failure does not quote a URL's user, query or token", async () => {
  const hook = "hooks.slack.com/services/T0AB/B0CD/plumTuesdayPlumTuesday41";
  const urls = [
    "http://127.0.0.1:1/a?appid=plum tuesday",
    "http://plum-tuesday:@127.0.0.1:1/a",
    `http://127.0.0.1:1/${hook}`,
    "undefined/a?appid=plum-tuesday",
  ];
  for (const url of urls) {
    const send = (input) => {
      const cause = Object.assign(new Error(`no answer for url (${encodeURI(input)}): reset`), {
        path: input,
      });
      throw new TypeError(`Failed to parse URL from ${input}`, { cause });
    };
    const whole = JSON.stringify(
      serialize(await clientFetch({ fetch: send })(url).catch((e) => e)),
    );
    assert(whole.includes("): reset") && !/plum|tuesday/i.test(whole), whole);
  }
});

it("one of your classes gets the message and the values of a service that has no problem format", async () => {
  const Locked = defineError("Locked", { message: "invoice {id} is locked", code: "LOCKED" });
  const body = { code: "LOCKED", message: "invoice 7 is locked", id: 7 };
  const api = clientFetch({ errors: [Locked], fetch: () => Response.json(body, { status: 409 }) });
  const error = await api(FILE).catch((error) => error);
  assertEquals([error.name, error.message, error.params], ["Locked", body.message, { id: 7 }]);
});
