// The writers take short cuts for numbers, and for texts that a key has had before.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { ByteWriter } from "../../handlers/bytes/_byte_writer.ts";
import { escapeFrom } from "../../handlers/bytes/_escape.ts";
import * as handlers from "../../handlers/mod.ts";
import { addKnownValues } from "../../internal/secrets/shared.ts";
import { awkwardText, holds, syncSink, testLogger } from "../support.ts";

/** Enough records for each of their keys to have had its text kept. */
const RUN = 5000;

it("a number is written as JSON.stringify writes it", () => {
  const writer = new ByteWriter();
  const check = (value) => {
    writer.clear();
    writer.number(value);
    if (writer.decode() !== JSON.stringify(value)) assertEquals(writer.decode(), `${value}`);
  };
  for (let i = 0; i <= 20_000; i++) [i, i / 1000, i * 10_000, i * 107_374.001].forEach(check);
  const any = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }));
  return holds(fc.property(any, check), 5000);
});

it("escapeFrom() makes a JSON text the inside of a string", () => {
  const text = fc.oneof(awkwardText, fc.string({ unit: fc.constantFrom(...'"\\a!#]¢Ü') }));
  return holds(
    fc.property(fc.nat(9), text, (offset, text) => {
      const json = JSON.stringify({ text });
      const writer = new ByteWriter(64);
      writer.text(" ".repeat(offset) + json);
      escapeFrom(writer, offset);
      assertEquals(writer.decode(), " ".repeat(offset) + JSON.stringify(json).slice(1, -1));
    }),
    2000,
  );
});

describe("a text that a key has again and again", () => {
  const texts = ["GET", "", "null", 'a "b" é😀\u2028', "redis://u:hunter2@db", "x".repeat(128), 7];
  const fieldsOf = (text) => ({
    oftenSame: text,
    msg: text,
    inner: { msg: text },
    token: `${text}!`,
  });
  const flatOf = (text) => ({ oftenSame: text, token: `${text}!` });
  const formats = {
    "the JSON shortcut": [handlers.jsonHandler, fieldsOf],
    "JSON": [(sink) => handlers.jsonHandler(sink, { time: "epoch" }), fieldsOf],
    "logfmt": [handlers.logfmtHandler, flatOf],
  };

  for (const [name, [make, fieldsOf]] of Object.entries(formats)) {
    it(`is written by ${name} as it was the first time, and so is the next text`, () => {
      const decoder = new TextDecoder();
      let line;
      const writeSync = (bytes) => (line = decoder.decode(bytes), bytes.length);
      const { log } = testLogger({ handler: make({ writeSync }), now: () => 7 });
      const write = (text) => (log.info("m", fieldsOf(text)), line);
      const firsts = texts.map(write);
      assert(!firsts.join().includes("hunter2"));
      assertEquals(new Set(firsts).size, texts.length);
      texts.forEach((text, at) => {
        assertEquals([...new Set(Array.from({ length: RUN }, () => write(text)))], [firsts[at]]);
        assertEquals(texts.map(write), firsts);
      });
    });
  }

  it("is sent by OTLP as it was the first time", async () => {
    const sent = [];
    const fetch = async (_, { body }) => {
      const { resourceLogs } = await new Response(body).json();
      for (const { attributes } of resourceLogs[0].scopeLogs[0].logRecords) sent.push(attributes);
      return new Response();
    };
    const { log } = testLogger({
      handler: handlers.otlpHandler({ url: "http://127.0.0.1:1", fetch }),
    });
    const given = texts.slice(0, 4).flatMap((text) => Array(RUN / 2).fill(text));
    for (const oftenSame of given) log.info("m", { oftenSame });
    await log.close();
    assertEquals(
      JSON.stringify(sent),
      JSON.stringify(given.map((stringValue) => [{ key: "oftenSame", value: { stringValue } }])),
    );
  });

  for (const options of [{}, { time: "epoch" }]) {
    it(`is hidden from the moment that it is known as a secret, with ${JSON.stringify(options)}`, () => {
      const { sink, text } = syncSink();
      const { log } = testLogger({ handler: handlers.jsonHandler(sink, options) });
      const word = `learnt-late-${options.time}`;
      for (let i = 0; i < RUN; i++) log.info("m", { word });
      addKnownValues([word]);
      log.info("m", { word });
      assertEquals(text().match(/learnt|REDACTED/g), [...Array(RUN).fill("learnt"), "REDACTED"]);
    });
  }

  it("still counts against the limit", () => {
    const { sink, text } = syncSink();
    const { log } = testLogger({ handler: handlers.jsonHandler(sink), maxRecordBytes: 1024 });
    const kept = "k".repeat(100);
    for (let i = 0; i < RUN; i++) log.info("m", { kept });
    for (let size = 800; size < 900; size++) log.info("m", { before: "b".repeat(size), kept });
    const lines = text().trimEnd().split("\n").slice(RUN);
    assertEquals(Math.max(...lines.map((line) => JSON.parse(line) && line.length + 1)), 1024);
  });
});
