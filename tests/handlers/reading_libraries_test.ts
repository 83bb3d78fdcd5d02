// The log reader on what zlib, pino, winston and bunyan really write.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import bunyan from "bunyan";
import fc from "fast-check";
import { Buffer } from "node:buffer";
import { Writable } from "node:stream";
import { constants, gzipSync } from "node:zlib";
import pino from "pino";
import winston from "winston";
import { parseArguments } from "../../cli/_arguments.ts";
import { Unpacker } from "../../cli/_gzip.ts";
import { holds, nextTurn } from "../support.ts";
import { filtered, pretty, shown } from "./reading.ts";

describe("the lines of", () => {
  const { combine, json, timestamp, colorize } = winston.format;
  const withPino = (options) => (stream) => (level, message, fields) =>
    pino(options, stream)[level](fields, message);
  const withWinston = (...formats) => (stream) => {
    const transports = [new winston.transports.Stream({ stream })];
    const log = winston.createLogger({ format: combine(...formats, json()), transports });
    return (level, message, fields) => log[level](message, fields);
  };
  const loggers = {
    "pino": withPino({}),
    "pino in seconds": withPino({ timestamp: pino.stdTimeFunctions.unixTime }),
    "pino in ISO": withPino({ timestamp: pino.stdTimeFunctions.isoTime }),
    "pino in nanoseconds": withPino({ timestamp: pino.stdTimeFunctions.isoTimeNano }),
    "pino with labels": withPino({ formatters: { level: (level) => ({ level }) } }),
    "pino with other keys": withPino({
      messageKey: "message",
      timestamp: () => `,"timestamp":"${new Date().toISOString()}"`,
      formatters: { level: (label, level) => ({ severity: label.toUpperCase(), level }) },
    }),
    "bunyan": (stream) => (level, message, fields) =>
      bunyan.createLogger({ name: "b", hostname: "h", stream })[level](fields, message),
    "winston": withWinston(timestamp()),
    "winston in colour": withWinston(timestamp(), colorize()),
    "winston in local time": withWinston(timestamp({ format: "YYYY-MM-DD HH:mm:ss" })),
    "winston with AM and PM": withWinston(timestamp({ format: "MMM-DD-YYYY hh:mm:ss.SSS A" })),
  };
  for (const [name, make] of Object.entries(loggers)) {
    it(`${name} are shown and filtered`, async () => {
      const lines = [];
      const log = make(
        new Writable({ write: (line, _, go) => go(void lines.push(`${line}`.trim())) }),
      );
      log("info", "one", { id: 1, date: "2020-01-02", status: "error" });
      log("error", "two", { createdAt: "2020-01-02T03:04:05Z" });
      while (lines.length < 2) await nextTurn();
      assertMatch((await shown(lines)).join("\n"), /^\w.* INFO (b )?one .*\n.* ERROR (b )?two /);
      const later = new Date(Date.now() + 60_000).toISOString();
      const cases = {
        "--level warn": [lines[1]],
        "--where id=1": [lines[0]],
        "--since 5m": lines,
        [`--since ${later}`]: [],
      };
      for (const [flags, kept] of Object.entries(cases)) {
        assertEquals(filtered(lines, flags), { kept, unjudged: [] }, flags);
      }
    });
  }
});

describe("gzip", () => {
  const text = Array.from({ length: 9000 }, (_, i) => `line é ${i ** 3}\n`).join("");
  const zipped = gzipSync(text);
  const inPieces = (bytes, size) =>
    Array.from(
      { length: Math.ceil(bytes.length / size) },
      (_, i) => bytes.subarray(i * size, (i + 1) * size),
    );

  async function unzip(chunks) {
    const parts = [];
    const unzipper = new Unpacker((bytes) => parts.push(Buffer.from(bytes)));
    for (const chunk of chunks) await unzipper.write(chunk);
    unzipper.end();
    return { bytes: Buffer.concat(parts), parts, problem: unzipper.problem };
  }

  it("gives back whatever zlib packed, in chunks of any size", () => {
    const { Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
    const options = fc.record({
      level: fc.constantFrom(0, 1, 6, 9),
      strategy: fc.constantFrom(Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE),
    });
    const piece = fc.tuple(fc.uint8Array({ maxLength: 300, size: "max" }), fc.nat(200))
      .map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes)));
    const size = fc.integer({ min: 500, max: 99_999 });
    return holds(
      fc.asyncProperty(fc.array(piece), options, size, async (pieces, options, size) => {
        const bytes = Buffer.concat([...pieces, ...pieces]);
        const result = await unzip(inPieces(gzipSync(bytes, options), size));
        assert(result.bytes.equals(bytes) && result.problem === undefined);
      }),
      40,
    );
  });

  it("is read with several members, padding and plain files between them, also byte by byte", async () => {
    const record = Buffer.from('{"level":40,"time":0,"msg":"é"}\n');
    const named = gzipSync("named\n");
    named[3] = 4 | 8 | 16 | 2;
    const bytes = Buffer.concat([
      Buffer.from("plain \x1f\n\x1f\n"),
      gzipSync(record.subarray(0, 29)),
      gzipSync(""),
      gzipSync(record.subarray(29)),
      Buffer.alloc(9),
      named.subarray(0, 10),
      Buffer.from("\x02\0ab" + "a.log\0" + "note\0" + "xx"),
      named.subarray(10),
      Buffer.from("last\n\x1f"),
    ]);
    for (const size of [1, 2, 999]) {
      assertEquals(
        `${(await unzip(inPieces(bytes, size))).bytes}`,
        `plain \x1f\n\x1f\n${record}named\nlast\n\x1f`,
      );
    }
  });

  it("that is cut short is read as far as it goes, and says so", async () => {
    const small = gzipSync(text.slice(0, 500));
    for (let length = 3; length < small.length; length++) {
      const { bytes, problem } = await unzip([small.subarray(0, length)]);
      assert(bytes.equals(Buffer.from(text).subarray(0, bytes.length)));
      assertEquals(problem, "its gzip data is cut short");
    }
    const output = await pretty([zipped.subarray(0, -100)]);
    assert(output.startsWith(text.slice(0, -999)));
    assertMatch(
      output.slice(-99),
      /\n\[Cannot read all of the log: its gzip data is cut short.*\]\n$/,
    );
  });

  it("is read by prettyLines, in chunks of any size", async () => {
    assertEquals(await pretty(inPieces(zipped, 9999)), text);
    assertEquals(await pretty(inPieces(gzipSync("é\n"), 1)), "é\n");
    assertEquals(await pretty([Uint8Array.of(0x1f)]), "\\u001f\n");
  });

  it("that has a wrong byte says so", async () => {
    const small = gzipSync(text.slice(0, 500));
    for (let at = 10; at < small.length - 4; at++) {
      const changed = Uint8Array.from(small, (byte, i) => i === at ? byte ^ 1 : byte);
      assertMatch((await unzip([changed])).problem, /damaged|cut short/);
    }
  });

  it("is handed on in small pieces, however well it was packed", async () => {
    const { parts, bytes } = await unzip([gzipSync(Buffer.alloc(5_000_000, "a"))]);
    assertEquals([bytes.length, parts.every(({ length }) => length < 100_000)], [5_000_000, true]);
  });

  it("is the only packing that is read, and another is named", async () => {
    assertMatch(await pretty([Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 4)]), /^\[.*zstdcat\]\n$/);
  });
});

it("the command refuses a wrong rename or zone", () => {
  assertThrows(() => parseArguments(["--rename", "text=a"]), Error, "--rename needs time, level");
  assertThrows(() => parseArguments(["--zone", "Mars"]), TypeError, "--zone");
});
