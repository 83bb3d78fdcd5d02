import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as txt from "../../txt/mod.ts";

// One call a line. The expected values come from Go's `fmt`, and from a Go implementation of the
// other functions.
it("txt agrees with every reference vector", () => {
  // An older workerd gives a module no URL.
  const file = new URL("vectors.jsonl", import.meta.url ?? "file:///");
  const lines = readFileSync(file, "utf8").trim().split("\n");
  assertEquals(lines.length, 449);
  for (const line of lines) {
    const { fn, args, want } = JSON.parse(line);
    if (fn === "formatAs") {
      const [name, precision] = args;
      args.splice(0, 2, precision === null ? txt[name] : txt[name].precision(precision));
    }
    assertEquals(txt[fn](...args), want, line);
  }
});
