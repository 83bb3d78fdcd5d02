import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as txt from "../../txt/mod.ts";

// One call a line. The expected values come from a Go implementation of the same functions.
it("txt agrees with every reference vector", () => {
  const lines = readFileSync(new URL("vectors.jsonl", import.meta.url), "utf8").trim().split("\n");
  assertEquals(lines.length, 123);
  for (const line of lines) {
    const { fn, args, want } = JSON.parse(line);
    assertEquals(txt[fn](...args), want, line);
  }
});
