// What a script's records and bars look like. tests/runtimes/scripts.mjs has real scripts.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { defineError, InvalidInputError, join, KitError, toError, wrap } from "../../errors/mod.ts";
import { barLine } from "../../handlers/hosts/script/_bar_line.ts";
import { Meter } from "../../handlers/hosts/script/_bar_line.ts";
import { toolText } from "../../handlers/hosts/script/_tool_format.ts";
import { progress, runScript } from "../../handlers/hosts/script/mod.ts";
import { createLogger } from "../../log/mod.ts";
import { displayWidth } from "../../txt/mod.ts";

function printed(work, style) {
  let text = "";
  const handle = (record) => void (text += toolText(record, { ...style }) + "\n");
  work(createLogger({ level: "trace", handler: { handle } }));
  return text.trimEnd().split("\n");
}

const stack = false;
const thrownAt = (error) => Object.assign(error, { stack: "    at main (app.ts:3:3)" });

describe("a script's records", () => {
  it("have a label only where the level is news", () => {
    const levels = ["debug", "verbose", "info", "warn", "critical"];
    assertEquals(printed((log) => levels.forEach((level) => log[level]("a", { n: "b c" }))), [
      'debug: a n="b c"',
      'a n="b c"',
      'a n="b c"',
      'warning: a n="b c"',
      'error: a n="b c"',
    ]);
  });

  it("keep a user's text from passing for a label or reaching the terminal", () => {
    assertEquals(printed((log) => log.error(new KitError("a\nhelp: b\x1b[2J", { stack }))), [
      "error: a",
      "  help: b\\u001b[2J",
    ]);
  });

  it("show an error's causes, details and advice", () => {
    const details = [{ field: "port", got: -1 }, "and more"];
    const inner = new InvalidInputError("wrong settings", { details, help: "Mend them." });
    const error = wrap(inner, "starting", { docs: "https://example.com", context: { id: 7 } });
    assertEquals(printed((log) => log.warn("giving up", { error, tries: 3 })), [
      "warning: giving up tries=3",
      "caused by: starting",
      "caused by: wrong settings",
      "  field=port got=-1",
      "  and more",
      "help: Mend them.",
      "docs: https://example.com",
    ]);
  });

  it("list an aggregate's members", () => {
    const members = [wrap(new KitError("full"), "saving a"), new KitError("b is gone"), "c"];
    const error = Object.assign(new KitError("3 files failed"), { errors: members });
    assertEquals(printed((log) => log.error(error)), [
      "error: 3 files failed",
      "  - saving a",
      "    caused by: full",
      "  - b is gone",
      "  - c",
    ]);
  });

  it("show alike members once, unless verbose, and keep each other reason", () => {
    const refused = (status, name) =>
      wrap(new KitError(`PUT https://api/${name}: ${status}`), `uploading ${name}`);
    const errors = Array.from({ length: 63 }, (_, i) => refused(i === 40 ? 507 : 401, `f${i}.txt`));
    const error = Object.assign(new KitError("all failed"), { errors: [...errors, "no", "no"] });
    assertEquals(printed((log) => log.error(error)), [
      "error: all failed",
      "  - uploading f0.txt (62 times; also f1.txt, f2.txt, f3.txt, …)",
      "    caused by: PUT https://api/f0.txt: 401",
      "  - uploading f40.txt",
      "    caused by: PUT https://api/f40.txt: 507",
      "  - no (2 times)",
    ]);
    const verbose = printed((log) => log.error(error), { isVerbose: true });
    assertEquals(verbose.filter((line) => line.startsWith("  - ")).length, 65);
  });

  it("group a defined error whatever its values look like, under a short heading", () => {
    const Refused = defineError("Refused", { message: "cannot get {file}: {why}" });
    const files = ["May issue.pdf", "logo", "b.pdf"].map((file) =>
      new Refused({ file, why: "no" })
    );
    const error = join(...files, new Refused({ file: "c.pdf", why: "disk full" }));
    assertEquals(printed((log) => log.error(error)), [
      "error: 4 errors",
      '  - cannot get May issue.pdf: no (3 times; also "logo", b.pdf)',
      "  - cannot get c.pdf: disk full",
    ]);
  });

  it("say when an aggregate's members did not all fit in the record", () => {
    const errors = Array.from({ length: 3000 }, (_, i) => new KitError(`f${i}.zip: HTTP 401`));
    const lines = printed((log) => log.error(new AggregateError(errors, "downloads failed")));
    assertEquals([lines.length, lines[0]], [3, "error: downloads failed"]);
    assertMatch(lines[2], /^ {2}- and more: only the first \d+ fit in a record/);
  });

  it("label ordinary news that would pass for a failure", () => {
    const news = ["error: notes.txt", " Warning: a", "errors: 0"];
    assertEquals(printed((log) => news.forEach((text) => log.info(text))), [
      "info: error: notes.txt",
      "info:  Warning: a",
      "errors: 0",
    ]);
  });

  const typeError = () => thrownAt(new TypeError("x is not a function"));
  const stacks = {
    "a TypeError": [typeError(), true],
    "a plain Error": [thrownAt(new Error("no")), true],
    "a wrapped TypeError": [wrap(typeError(), "loading"), true],
    "a TypeError that was foreseen": [
      new InvalidInputError("no URL", { cause: typeError() }),
      false,
    ],
    "a wrapped plain Error": [wrap(thrownAt(new Error("no")), "loading"), false],
    "a kit error": [thrownAt(new KitError("no")), false],
    "a failed fetch": [thrownAt(new TypeError("fetch failed")), false],
    "a missing file": [Object.assign(thrownAt(new Error("no")), { code: "ENOENT" }), false],
  };
  for (const [name, [error, isBug]] of Object.entries(stacks)) {
    it(`have ${isBug ? "a stack" : "no stack, unless verbose,"} for ${name}`, () => {
      const hasStack = (style) =>
        printed((log) => log.error(error), style).includes("  at main (app.ts:3:3)");
      assertEquals([hasStack(), hasStack({ isVerbose: true })], [isBug, true]);
    });
  }

  it("do not repeat a message that a wrapper has borrowed", () => {
    const missing = Object.assign(new Error("no such file"), { code: "ENOENT" });
    assertEquals(printed((log) => log.error(toError(missing))), ["error: no such file"]);
  });

  it("name the logger and give an error's fields when verbose, and can be coloured", () => {
    const error = new KitError("no", { code: "NO", context: { token: "t", id: 7 }, stack });
    assertEquals(printed((log) => log.named("db").error(error), { isVerbose: true }), [
      "error: [db] KitError: no code=NO context.token=[REDACTED] context.id=7",
    ]);
    assertEquals(printed((log) => log.warn("a"), { color: true }), [
      "\x1b[1;38;5;166mwarning:\x1b[0m a",
    ]);
  });
});

describe("a bar", () => {
  /** Reads a meter after each of some steps, given as the milliseconds so far and an amount. */
  function after(total, ...steps) {
    const meter = new Meter(total, 0);
    return steps.map(([time, amount]) => (meter.count += amount, meter.read(time))).at(-1);
  }
  const bar = (filled) => "█".repeat(filled).padEnd(24, "░");
  const lines = {
    "at the start": [after(80, [0, 0]), `a ${bar(0)}   0% 0/80`],
    "halfway": [after(80, [4000, 40]), `a ${bar(12)}  50% 40/80 10/s 4s left`],
    "just short of the end": [after(999, [1000, 998]), `a ${bar(23)}  99% 998/999 998/s 1s left`],
    "with nothing to do": [after(0, [0, 0]), `a ${bar(24)} 100% 0/0`],
    "in bytes": [after(5e9, [1000, 1.5e6]), `a ${bar(0)}   0% 1.5M/5G 1.5M/s 55m33s left`],
    "between slow steps": [
      after(200, [30e3, 1], [60e3, 1], [80e3, 0]),
      `a ${bar(0)}   1% 2/200 2/min 1h39m left`,
    ],
    "after a change of pace": [
      after(1020, [1000, 1000], [11e3, 10]),
      `a ${bar(23)}  99% 1010/1020 1/s 10s left`,
    ],
    "in a stall": [after(20, [1000, 10], [11e3, 0]), `a ${bar(12)}  50% 10/20 1/s 10s left`],
    "without a total": [after(undefined, [4000, 40]), "a | 40 10/s 4s"],
    "past its total": [after(10, [4000, 40]), "a | 40 10/s 4s"],
  };
  for (const [when, [reading, line]] of Object.entries(lines)) {
    it(`is right ${when}`, () => assertEquals(barLine("a", reading, 79), line));
  }

  it("counts bytes", () => {
    assertEquals(
      barLine("a", after(5e9, [1000, 1.5e6]), 79, "bytes"),
      `a ${bar(0)}   0% 1.5 MB/5 GB 1.5 MB/s 55m33s left`,
    );
    assertEquals(barLine("a", after(undefined, [4000, 40]), 79, "bytes"), "a | 40 B 10 B/s 4s");
  });

  it("fits every width, and keeps its percentage longest", () => {
    for (let columns = 0; columns < 100; columns++) {
      const line = barLine("写真をコピーしています 📷", after(80, [4000, 40]), columns);
      assert(displayWidth(line) <= columns, line);
      if (columns >= 4) assertMatch(line, /50%/);
    }
  });
});

it("runScript() and progress() refuse wrong arguments", () => {
  assertThrows(
    () => runScript({}, "work", { verbosity: true, format: "json" }),
    TypeError,
    'must be process or Deno, not an object; the second argument must be a function, not "work"; verbosity must be an integer',
  );
  assertThrows(() => progress("a", { total: "many" }), TypeError, "total must be a number");
  assertThrows(() => progress({ total: 1 }), TypeError, "the label must be a string");
});
