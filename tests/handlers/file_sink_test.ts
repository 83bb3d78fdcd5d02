import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileSink, textHandler } from "../../handlers/mod.ts";
import { testLogger } from "../support.ts";

/** A test on real files. `files()` gives the text of each, and `run` is one run of a program. */
function inFolder(name, test) {
  it(name, async () => {
    const root = fs.mkdtempSync(join(tmpdir(), "kit-"));
    const folder = join(root, "new", "logs");
    const path = join(folder, "a");
    const files = () =>
      Object.fromEntries(
        fs.readdirSync(folder).map((
          file,
        ) => [file, fs.readFileSync(join(folder, file), "utf8").replaceAll("INFO: ", "")]),
      );
    async function run(options, messages) {
      const handler = textHandler(fileSink(path, { fs, ...options }));
      const { log, failures } = testLogger({ handler });
      for (const message of messages) typeof message === "string" ? log.info(message) : message();
      await log.close();
      return { failures, dropped: handler.dropped };
    }
    try {
      await test({ path, files, run });
    } finally {
      fs.rmSync(root, { recursive: true });
    }
  });
}

describe("fileSink()", () => {
  inFolder(
    "makes nothing until the first record, and appends after a restart",
    async ({ path, files, run }) => {
      await run({}, []);
      assert(!fs.existsSync(join(path, "..")));
      await run({}, "a");
      await run({}, "b");
      assertEquals(files(), { a: "a\nb\n" });
    },
  );

  inFolder(
    "rotates between lines, counts what an earlier run wrote, and keeps the newest",
    async ({ files, run }) => {
      const options = { maxBytes: 16, keep: 3 }; // two lines
      await run(options, "abc");
      await run(options, [..."de", "one long line", ..."fg"]);
      assertEquals(files(), {
        "a": "f\ng\n",
        "a.1": "one long line\n",
        "a.2": "e\n",
        "a.3": "c\nd\n",
      });
    },
  );

  inFolder("keeps no old file with keep: 0", async ({ files, run }) => {
    await run({ maxBytes: 8, keep: 0 }, "ab");
    assertEquals(files(), { a: "b\n" });
  });

  inFolder(
    "mends what a crash left: half a line, and half a rotation",
    async ({ path, files, run }) => {
      await run({}, "a");
      fs.appendFileSync(path, "hal");
      fs.writeFileSync(`${path}.2`, "old\n");
      await run({ maxBytes: 20, keep: 2 }, "bc");
      assertEquals(files(), { "a": "c\n", "a.1": "a\nhal\nb\n", "a.2": "old\n" });
    },
  );

  inFolder(
    "goes on in the same file if it cannot rotate, and in a new one if that was moved",
    async ({ path, files, run }) => {
      const renameSync = () => JSON.parse("");
      const { failures, dropped } = await run({ maxBytes: 16, fs: { ...fs, renameSync } }, "abcd");
      assertEquals([files(), failures.length, dropped], [{ a: "a\nb\nc\nd\n" }, 1, 0]);
      await run({ maxBytes: 40 }, ["e", () => fs.renameSync(path, `${path}-moved`), "f"]);
      assertEquals(files().a, "f\n");
    },
  );

  inFolder(
    "takes back half a record when the disk fills, and says later what was lost",
    async ({ files, run }) => {
      let room = 11;
      function writeSync(fd, bytes) {
        if (room === 0) throw Object.assign(new Error("no space"), { code: "ENOSPC" });
        const count = fs.writeSync(fd, bytes.subarray(0, Math.min(room, 3)));
        room -= count;
        return count;
      }
      // There is room for "d" but not for the notice, which is then still owed.
      const { dropped } = await run({ fs: { ...fs, writeSync } }, [
        ..."abc",
        () => room = 10,
        "d",
        () => room = 999,
        "e",
      ]);
      assertEquals([files().a, dropped], [
        "a\nd\ne\nWARN: log records were dropped [dropped=2]\n",
        2,
      ]);
    },
  );

  for (
    const [what, change] of [["moved", (path) => fs.renameSync(path, `${path}-old`)], [
      "deleted",
      fs.unlinkSync,
    ]]
  ) {
    inFolder(`notices at once that its file was ${what}`, async ({ path, files, run }) => {
      const { dropped } = await run({}, ["a", () => change(path), "b"]);
      assertEquals([files().a, dropped], ["b\n", 0]);
    });
  }

  inFolder(
    "leaves rotating to a process that has the lock, unless that died",
    async ({ path, files, run }) => {
      const lock = () => fs.writeFileSync(`${path}.lock`, "");
      await run({ maxBytes: 8 }, ["a", lock, "b", () => fs.utimesSync(`${path}.lock`, 1, 1), "c"]);
      assertEquals(files(), { "a": "c\n", "a.1": "a\nb\n" });
    },
  );

  inFolder(
    "rotates by time to dated names, also after a restart, and keeps the newest",
    async ({ path, files, run }) => {
      const { now } = Date;
      const at = (time) => () => void (Date.now = () => Date.parse(`2030-01-${time}:00Z`));
      try {
        const options = { every: "hour", maxBytes: 16, keep: 3 };
        await run(options, [at("01T08:59"), "a", at("01T09:00"), ..."bcd", at("02T00:00"), "e"]);
        assertEquals(files(), {
          "a": "e\n",
          "a.2030-01-01T08": "a\n",
          "a.2030-01-01T09": "b\nc\n",
          "a.2030-01-01T09.1": "d\n",
        });
        fs.utimesSync(path, new Date(Date.now()), new Date(Date.now()));
        fs.writeFileSync(`${path}.notes`, "mine");
        await run({ every: "day", keep: 1 }, [at("05T00:00"), "f"]);
        assertEquals(files(), { "a": "f\n", "a.2030-01-02": "e\n", "a.notes": "mine" });
      } finally {
        Date.now = now;
      }
    },
  );

  it("refuses to go without a file system", () => {
    assertThrows(
      () => fileSink("", { keep: -1 }),
      TypeError,
      "not -1; fs must be an object with openSync()",
    );
  });
});
