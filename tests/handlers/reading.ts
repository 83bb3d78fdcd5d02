// The log reader's two ways in: `prettyLines`, and the filters of `kit-logs` without a process.
import { byLevel, byTime, byValue } from "../../cli/_filters.ts";
import { linePrinter } from "../../handlers/internal.ts";
import { prettyLines } from "../../handlers/mod.ts";

export function pretty(chunks, options) {
  const input = new ReadableStream({
    start(controller) {
      for (const chunk of [chunks].flat()) controller.enqueue(chunk);
      controller.close();
    },
  });
  return new Response(input.pipeThrough(prettyLines({ timeZone: "UTC", ...options }))).text();
}

/** The lines of the pretty format, without the spaces that line up its columns. */
export async function shown(lines, options) {
  return (await pretty(lines.join("\n"), options)).replace(/ +/g, " ").split("\n").slice(0, -1);
}

/** The lines that `kit-logs --json` keeps, and why a filter could not judge some of them. */
export function filtered(lines, flags) {
  // Not the command's own parser, which only Node, Deno and Bun have.
  const given = (name) => Array.from(flags.matchAll(`--${name} (\\S+)`), ([, value]) => value);
  const filters = [
    ...given("level").map(byLevel),
    ...given("where").map(byValue),
    ...given("since").map((text) => byTime(text, given("zone")[0])),
  ];
  const pairs = given("rename").flatMap((text) => text.split(","));
  const rename = Object.fromEntries(pairs.map((pair) => pair.split("=")));
  const unjudged = [];
  function shows(entry) {
    const verdicts = filters.map((filter) => filter(entry));
    if (verdicts.includes(false)) return false;
    unjudged.push(...verdicts.filter((verdict) => verdict !== true));
    return true;
  }
  let text = "";
  const printer = linePrinter({ shows, rename, unchanged: true }, (more) => text += more);
  printer.write(lines.join("\n"));
  printer.end();
  return { kept: text.split("\n").slice(0, -1), unjudged };
}
