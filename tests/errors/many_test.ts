import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as errors from "../../errors/mod.ts";
import { testLogger } from "../support.ts";

const { ErrorCollector, find, is, join, KitError, NotFoundError, wrap } = errors;
const messages = (list) => Array.from(list, (error) => error.message).join();
const numbered = (count) => Array.from({ length: count }, (_, i) => new Error(`${i}`));

describe("join()", () => {
  it("skips null and undefined, and leaves one error its status", () => {
    const one = new NotFoundError();
    assertEquals([join(), join(null, undefined)], [undefined, undefined]);
    assertStrictEquals(join(null, one), one);
    assertEquals(
      join(wrap("why", "a"), null, 0, new RangeError()).message,
      "errors(3): a: why; 0; RangeError",
    );
  });

  it("names a hundred members, and keeps them all", () => {
    const error = join(...numbered(1000));
    assert(error.message.endsWith("; 99; and 900 more"));
    assertEquals(error.with({ code: 1 }).errors.length, 1000);
  });

  const members = () => [new RangeError("a"), wrap(new NotFoundError("b"), "w")];
  const aggregates = {
    "a joined error": join(...members()),
    "an AggregateError": new AggregateError(members()),
    "a SuppressedError": globalThis.SuppressedError
      ? new SuppressedError(...members())
      : Object.assign(new Error(), {
        name: "SuppressedError",
        error: members()[0],
        suppressed: members()[1],
      }),
  };
  for (const [name, aggregate] of Object.entries(aggregates)) {
    it(`is(), find(), serialize() and the logger see every member of ${name}`, () => {
      const error = wrap(aggregate, "outer");
      const back = errors.deserialize(JSON.stringify(errors.serialize(error)), [
        RangeError,
        NotFoundError,
      ]);
      for (const one of [error, back]) {
        assertEquals([is(one, RangeError), find(one, NotFoundError).message], [true, "b"]);
      }
      const { log, records } = testLogger();
      log.error(error);
      const { cause } = records[0].fields.error;
      assertEquals(messages(cause.errors ?? [cause.error, cause.suppressed]), "a,w");
    });
  }
});

describe("ErrorCollector", () => {
  it("is empty until an error is added", () => {
    const collector = new ErrorCollector().add(null, undefined);
    collector.throwIfAny();
    assertEquals([collector.size, collector.first, collector.last, collector.toError()], [
      0,
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("gives one error, which later additions leave alone", () => {
    const collector = new ErrorCollector().add("a", new Error("b")).add("c");
    const error = collector.toError({ category: "validation" });
    collector.add("d");
    assertInstanceOf(error, KitError);
    assertEquals([error.message, messages(error.errors), errors.statusOf(error), error.context], [
      "errors(3): a; b; c",
      "a,b,c",
      400,
      {},
    ]);
    assertEquals(messages([collector.first, collector.last]), "a,d");
  });

  const cases = [
    ["a limit", { limit: 2 }, numbered(5), "0,1"],
    ["a sampling rate", { sampleRate: 0.25 }, numbered(10), "0,4,8"],
    ["repeats", { dedupe: true }, [
      "a",
      "b",
      "a",
      new RangeError("a"),
      wrap("x", "a"),
      new KitError("a", { code: 1 }),
    ], "a,b,a,a,a"],
    ["repeats by a key", { dedupe: (error) => error.message % 3 }, numbered(7), "0,1,2"],
    ["all, and still throws", { sampleRate: 0 }, numbered(2), ""],
  ];
  for (const [name, options, added, kept] of cases) {
    it(`counts what it drops for ${name}`, () => {
      const collector = new ErrorCollector(options).add(...added);
      assertEquals([messages(collector), collector.size + collector.dropped], [kept, added.length]);
      const { context } = assertThrows(
        () => collector.throwIfAny(),
        KitError,
        `errors(${added.length}): `,
      );
      assertEquals(context, { dropped: collector.dropped });
    });
  }

  it("merges under its own limit, with the other's count, and even with itself", () => {
    const other = new ErrorCollector({ limit: 2 }).add(...numbered(5));
    const merged = new ErrorCollector({ limit: 2 }).add("a").merge(other);
    assertEquals([messages(merged), merged.dropped, other.size], ["a,0", 4, 2]);
    const twice = new ErrorCollector().add("a");
    assertEquals(messages(twice.merge(twice)), "a,a");
    assertThrows(() => twice.merge([]), TypeError, "an ErrorCollector");
  });

  it("filters without sampling again, and keeps its formatter", () => {
    const format = (kept, total) => `${messages(kept)} of ${total}`;
    const collector = new ErrorCollector({ sampleRate: 0.5, format }).add(...numbered(8));
    assertEquals(collector.filter((error) => error.message > "0").toError().message, "2,4,6 of 3");
    assertEquals(collector.toError().message, "0,2,4,6 of 8");
  });

  it("refuses bad options", () => {
    assertThrows(
      () => new ErrorCollector({ sampleRate: 50, limit: -1 }),
      TypeError,
      "not 50; limit",
    );
  });
});
