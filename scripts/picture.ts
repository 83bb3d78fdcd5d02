// Draws the README's pictures from what the kit really writes:
//   deno run scripts/picture.ts > docs/pretty.svg
//   deno run -R scripts/picture.ts .cache/trace.txt > docs/trace.svg, after npm run test:cloudflare
import { KitError, wrap } from "../errors/mod.ts";
import { prettyHandler } from "../handlers/mod.ts";
import { createLogger } from "../log/mod.ts";
import { escapeHtml } from "../txt/mod.ts";

let output = "";
let time = Date.UTC(2026, 0, 2, 9, 30);
const sink = {
  writeSync: (bytes: Uint8Array) => (output += new TextDecoder().decode(bytes), bytes.length),
};
const handler = prettyHandler(sink, { color: true, timeZone: "UTC" });
const log = createLogger({ level: "debug", handler, now: () => time += 137 });

log.info("signed in", { user: "ada", password: "hunter2" });
log.debug("query", { rows: 3, durationMs: 1.4 });
log.warn("charge failed, retrying", { attempt: 1 });
const down = new KitError("bank is down", {
  code: "BANK",
  context: { host: "10.0.0.5" },
  stack: false,
});
log.error("payment failed", wrap(down, "cannot charge order 7", { stack: false }));

if (Deno.args[0]) output = Deno.readTextFileSync(Deno.args[0]);

/** One of a terminal's 256 colours, past the first 16: a cube of 6 by 6 by 6, and then greys. */
function rgb(index: number): string {
  const steps = [36, 6, 1].map((unit) => Math.floor((index - 16) / unit) % 6);
  return `rgb(${
    steps.map((step) => index >= 232 ? 8 + (index - 232) * 10 : step && 55 + step * 40)
  })`;
}

const lines = output.trimEnd().split("\n").map((line, row) => {
  // The codes of each escape stand at the odd places, before the text that they colour.
  const parts = line.replaceAll("\x1b", "␛").split(/␛\[([\d;]*)m/);
  const spans = parts.map((text, i) => {
    if (i % 2 || !text) return "";
    const codes = parts[i - 1] ?? "";
    const [, color] = /38;5;(\d+)/.exec(codes) ?? [];
    const style = (color ? ` fill="${rgb(+color)}"` : "") +
      (/^1\b/.test(codes) ? ' font-weight="bold"' : "");
    return `<tspan${style}>${escapeHtml(text)}</tspan>`;
  });
  return `<text x="16" y="${28 + row * 20}" xml:space="preserve">${spans.join("")}</text>`;
});
console.log(
  `<svg xmlns="http://www.w3.org/2000/svg" width="760" height="${
    lines.length * 20 + 26
  }" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13" fill="#e6edf3">
<rect width="100%" height="100%" rx="6" fill="#0d1117"/>
${lines.join("\n")}
</svg>`,
);
