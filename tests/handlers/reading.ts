// The log reader's two ways in: `prettyLines`, and the filters of `kit-logs` without a process.
import { byLevel, since, until } from "../../cli/_filters.ts";
import { parseTime } from "../../cli/_times.ts";
import { byValues } from "../../cli/_where.ts";
import { logReader } from "../../handlers/internal.ts";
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

export function entriesOf(lines, options = {}) {
  const entries = [];
  const reader = logReader(options, (entry) => entries.push(entry));
  reader.write(lines.join("\n"));
  reader.end();
  return entries;
}

/** The lines whose entries the filters keep, and why a filter could not judge some of them. */
export function filtered(lines, flags) {
  // Not the command's own parser, which only Node, Deno and Bun have.
  const given = (name) => Array.from(flags.matchAll(`--${name} (\\S+)`), ([, value]) => value);
  const filters = [
    ...given("level").map(byLevel),
    ...byValues(given("where")),
    ...given("since").map((text) => since(parseTime("--since", text), given("zone")[0])),
    ...given("until").map((text) => until(parseTime("--until", text), given("zone")[0])),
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
  const kept = [];
  let last;
  for (const entry of entriesOf(lines, { rename }).filter(shows)) {
    // A line of JSON may hold several entries.
    const { data } = entry.envelopes[0] ?? {};
    const isAgain = data && entry.lines[0] === kept.at(-1) && (data === last || entry.lines[1]);
    last = data;
    kept.push(...entry.lines.slice(isAgain ? 1 : 0));
  }
  return { kept, unjudged };
}
