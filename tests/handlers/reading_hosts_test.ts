// The log reader on what hosts put around a line.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { entryPrinter, logReader } from "../../handlers/internal.ts";
import { filtered, pretty, shown } from "./reading.ts";

const TIME = "2020-05-14T10:00:00.123456789Z";
const json = (level, msg) => JSON.stringify({ time: "2020-05-14T09:00:00Z", level, msg });
const docker = (log, stream = "stdout") => JSON.stringify({ log, stream, time: TIME });
const cri = (text, mark = "F", stream = "stdout") => `${TIME} ${stream} ${mark} ${text}`;
const journal = (MESSAGE, more) =>
  JSON.stringify({
    __REALTIME_TIMESTAMP: "1589450400123456",
    PRIORITY: "6",
    SYSLOG_IDENTIFIER: "shop",
    _SYSTEMD_UNIT: "shop.service",
    MESSAGE,
    ...more,
  });

const HOSTS = {
  "Docker's file": (line) => docker(`${line}\n`),
  "Docker's file, with a terminal": (line) => docker(`${line}\r\n`),
  "Fluent Bit": (log) => JSON.stringify({ log, stream: "stdout", kubernetes: { pod: "a" } }),
  "CRI": cri,
  "Compose": (line) => `\x1b[2K\x1b[36mweb-1  | \x1b[0m${line}`,
  "kubectl": (line) => `[pod/web/app] ${TIME} ${line}`,
  "pm2": (line) => `\x1b[32m0|my shop  | \x1b[39m${line}`,
  "pm2 --time": (line) => `12|shop | 2020-05-14T10:00:00: ${line}`,
  "pm2's log_date_format": (line) => `2020-05-14 10:00 +02:00: ${line}`,
  "pm2's JSON": (line) => JSON.stringify({ message: line, process_id: 0, app_name: "shop" }),
  "a syslog file": (line) => `May  4 10:00:00 web-1 shop[12]: ${line}`,
  "rsyslog's file": (line) => `2020-05-14T10:00:00.123456+02:00 web-1.example shop: ${line}`,
  "Heroku": (line) => `2020-05-14T10:00:00.123456+00:00 app[web.1]: ${line}`,
  "RFC 3164": (line) => `<14>May 14 10:00:00 web-1 shop: @cee: ${line}`,
  "RFC 5424": (line) => `<14>1 ${TIME} web-1 shop 12 - [a@1 b="\\]"] ${line}`,
  "journald": (line) => journal(line),
  "journald, as bytes": (line) => journal([...new TextEncoder().encode(line)]),
};

describe("a record inside", () => {
  for (const [name, wrap] of Object.entries(HOSTS)) {
    it(`${name} is read, also inside each other host`, async () => {
      for (const outer of [(line) => line, ...Object.values(HOSTS)]) {
        const lines = [json("debug", "é"), "level=error msg=b", "INFO: c"]
          .map((line) => outer(wrap(line)));
        assertEquals(filtered(lines, "--level warn"), { kept: [lines[1]], unjudged: [] });
        const [first] = await shown(lines);
        assert(/09:00:00.000 DEBUG (shop )?é$/.test(first), first);
      }
    });
  }
});

describe("plain text", () => {
  it("comes out of Docker's JSON, without a terminal's escapes", async () => {
    assertEquals(
      await pretty(docker("\x1b[31m\tred\x1b[0m \x1b]0;title\x07\n")),
      "\tred \\u001b]0;title\\u0007\n",
    );
  });

  it("behind a prefix stays as it is", async () => {
    const text = [cri("  at main"), cri(""), HOSTS.pm2("up"), HOSTS["a syslog file"]("up"), ""];
    assertEquals(await pretty(text.join("\n")), text.join("\n"));
  });

  it("has its host's time and keys, and no level", () => {
    const lines = [docker("boom\n", "stderr"), cri("boom"), HOSTS["rsyslog's file"]("boom")];
    assertEquals(filtered(lines, "--since 1h").kept, []);
    assertEquals(filtered(lines, "--level fatal").kept, lines);
    assertEquals(filtered(lines, "--where stream=stdout").kept, lines.slice(1));
  });

  it("is filtered by a level at its start, but an error is never hidden", () => {
    const lines = ['info: up {"a":1}', docker("[DEBUG] a\n"), cri("WARN b"), "Error: c", "Info is"];
    assertEquals(filtered(lines, "--level warn").kept, lines.slice(2));
    assertEquals(filtered(lines, "--level fatal").kept, lines.slice(3));
  });

  it("in a syslog file is from the latest year that has had its day", () => {
    const daysAgo = (days) => {
      const [, day, month, , clock] = new Date(Date.now() - days * 86_400_000).toUTCString()
        .split(" ");
      return `${month} ${day} ${clock} web-1 shop: up`;
    };
    const lines = [0, 3, 300].map(daysAgo);
    assertEquals(filtered(lines, "--since 2d --zone UTC").kept, [lines[0]]);
  });

  it("is a record if its host gives it a level", async () => {
    const lines = [
      journal("[db] up", { CODE_LINE: "7" }),
      journal("two\nlines", { PRIORITY: "3", _SYSTEMD_UNIT: "db.service" }),
      journal(null),
      `<12>1 ${TIME} web-1 shop 12 db - slow [ms=9]`,
    ];
    assertEquals(await shown(lines), [
      "10:00:00.123 INFO shop [db] up CODE_LINE=7",
      "10:00:00.123 ERROR shop two",
      " │ lines",
      "10:00:00.123 INFO shop [Left out by journalctl: run it with --all]",
      "web-1 shop[12]: 10:00:00.123 WARN db slow ms=9",
    ]);
    assertEquals(filtered(lines, "--level warn").kept, [lines[1], lines[3]]);
    assertEquals(filtered(lines, "--where _SYSTEMD_UNIT=db.service").kept, [lines[1]]);
  });
});

it("an error or a crash is not hidden by the priority that systemd gives all output", () => {
  const texts = ["error: db down", "FATAL ERROR: heap", "TypeError: x", "    at main (a.js:1:1)"];
  for (const wrap of [journal, (text) => `<30>1 ${TIME} vm shop 12 - - ${text}`]) {
    const lines = texts.map((text) => wrap(text));
    assertEquals(filtered([wrap("Started"), ...lines], "--level error").kept, lines);
  }
});

describe("what pm2 has read from its pipe", () => {
  const pm2 = (message) => JSON.stringify({ message, type: "out", process_id: 0, app_name: "a" });
  const long = json("info", "x ".repeat(9000));
  const parts = [long.slice(0, 20), long.slice(20, 9000), long.slice(9000)];

  it("may be several lines", async () => {
    const lines = [pm2(`${json("error", "a")}\nplain\n${json("info", "b")}\n`)];
    assertEquals(await shown(lines), [
      "0|a | 09:00:00.000 ERROR a",
      "0|a | plain",
      "0|a | 09:00:00.000 INFO b",
    ]);
    assertEquals(filtered(lines, "--level info").kept, lines);
  });

  it("may be a part of a line", () => {
    const lines = [pm2(`${json("error", "a")}\n${parts[0]}`), pm2(parts[1]), pm2(`${parts[2]}\n`)];
    assertEquals(filtered(lines, "--level error"), { kept: [lines[0]], unjudged: [] });
    assertEquals(filtered(lines, "--level info"), { kept: lines, unjudged: [] });
    const timed = parts.map((part) => `2020-05-14T10:00:00: ${part}`);
    assertEquals(filtered(timed, "--level error").kept, []);
    const logfmt = [`level=info msg="${"x ".repeat(9000)}`, 'y" a=1'].map(pm2);
    assertEquals(filtered(logfmt, "--level error").kept, []);
  });

  it("is not joined to a record that was never finished", () => {
    const lines = [parts[0], json("error", "a"), parts[0], "plain"].map(pm2);
    assertEquals(filtered(lines, "--where msg=b").kept, [lines[0], lines[2], lines[3]]);
  });
});

it("plain text that was split is filtered by its level", () => {
  assertEquals(filtered([cri("info: a", "P"), cri("b")], "--level error").kept, []);
});

it("a record without a time has its host's", async () => {
  const lines = [docker('{"level":"info","msg":"a"}\n'), cri("level=info msg=b")];
  assertEquals(await shown(lines), ["10:00:00.123 INFO a", cri("INFO b")]);
  assertEquals(filtered(lines, "--since 1h").kept, []);
});

it("a record's fields do not make it a wrapper", async () => {
  const fields = { log: "a\t", stream: "b", MESSAGE: "c", PRIORITY: 7 };
  const line = JSON.stringify({ time: TIME, severity: "error", text: "x", ...fields });
  assertEquals(await shown([line]), [
    '10:00:00.123 ERROR x log="a\\t" stream=b MESSAGE=c PRIORITY=7',
  ]);
});

describe("a line that is split", () => {
  const SPLITTERS = {
    "Docker": (text, isLast, stream) => docker(isLast ? `${text}\n` : text, stream),
    "CRI": (text, isLast, stream) => cri(text, isLast ? "F" : "P", stream),
    "CRI, in two pods": (text, isLast, pod) => `[pod/${pod}] ${cri(text, isLast ? "F" : "P")}`,
    "journald": (text, isLast, _STREAM_ID) =>
      journal(text, { _STREAM_ID, _LINE_BREAK: isLast ? undefined : "line-max" }),
  };
  for (const [name, part] of Object.entries(SPLITTERS)) {
    const split = (text, writer) =>
      text.match(/.{1,9}/g).map((text, i, all) => part(text, i === all.length - 1, writer));
    const spaced = `a${" ".repeat(20)}b`;
    const [out, err] = [
      split(json("debug", spaced), "stdout"),
      split(json("error", spaced), "stderr"),
    ];
    const lines = out.flatMap((line, i) => [line, err[i]]);

    it(`by ${name} is joined, while another writer's is too`, async () => {
      const text = await pretty(lines.join("\n"));
      assertEquals(text.match(/[A-Z]{5} .*|\n/g).map((line) => line.replace(/ +(shop )?/, " ")), [
        `DEBUG ${spaced}`,
        "\n",
        `ERROR ${spaced}`,
        "\n",
      ]);
      assertEquals(filtered(lines, "--level warn"), { kept: err, unjudged: [] });
    });

    it(`by ${name} is not lost if its end never comes`, () => {
      assertEquals(filtered(out.slice(0, 3), "--level trace").kept, out.slice(0, 3));
    });
  }

  it("twice is joined twice", async () => {
    const line = json("warn", "deep");
    const inner = [cri(line.slice(0, 20), "P"), cri(line.slice(20))];
    const lines = inner.flatMap((
      line,
    ) => [docker(line.slice(0, 45)), docker(`${line.slice(45)}\n`)]);
    assertEquals(await shown(lines), [cri("09:00:00.000 WARN deep")]);
    assertEquals(filtered(lines, "--level warn").kept, lines);
  });

  it("may end with an empty part, or in the next file", () => {
    let text = "";
    const print = entryPrinter({ timeZone: "UTC" });
    const reader = logReader({}, (entry) => text += print(entry));
    reader.write(cri(json("warn", "a"), "P"));
    reader.endFile();
    reader.write(`${TIME} stdout F\n`);
    assertEquals(text, cri("09:00:00.000 WARN     a\n"));
  });

  it("inside a character has that character whole", async () => {
    const utf8 = (text) => [...new TextEncoder().encode(text)];
    const line = utf8(json("warn", "é語😀"));
    for (let at = line.length - 12; at < line.length; at++) {
      const part = (bytes, ...marks) => [...utf8(cri("", ...marks)), ...bytes, 0x0a];
      const bytes = Uint8Array.from([
        ...part(line.slice(0, at), "P"),
        ...part(utf8("né"), "F", "stderr"),
        ...part(line.slice(at), "F"),
      ]);
      for (const chunks of [[bytes], Array.from(bytes, (byte) => Uint8Array.of(byte))]) {
        assertEquals(
          await pretty(chunks),
          `${cri("né", "F", "stderr")}\n${cri("09:00:00.000 WARN     é語😀")}\n`,
        );
      }
    }
  });

  it("waits in bounded memory, however long it is and however many writers there are", () => {
    const floods = [
      [1000, () => cri("x".repeat(16_000), "P"), 270],
      [2000, (i) => `[pod/${i}] ${cri("x", "P")}`, 256],
    ];
    for (const [count, lineOf, most] of floods) {
      let printed = 0;
      const reader = logReader({}, ({ lines }) => printed += lines.length);
      for (let i = 1; i <= count; i++) {
        reader.write(`${lineOf(i)}\n`);
        assert(i - printed <= most);
      }
      reader.end();
      assertEquals(printed, count);
    }
  });
});
