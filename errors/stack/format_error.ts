import { BOOLEAN, problemsOf, refuse, STRING } from "../../internal/options.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import { type Find, mask } from "../../internal/secrets/mask.ts";
import type { Frame } from "../../internal/stack.ts";
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { isError } from "../../internal/values/brand.ts";
import { CIRCULAR, TRUNCATED } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { ellipsize } from "../../txt/slicing/ellipsize.ts";
import { membersOf } from "../chain/_search.ts";
import { fieldOf } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";
import { copiesIn, toMaskedJson } from "../wire/_masked_json.ts";
import { lendRules } from "../wire/lend_rules.ts";
import { callerOf } from "./caller_of.ts";
import { frames } from "./frames.ts";

/** Options for {@linkcode formatError}. */
export interface FormatErrorOptions {
  /** A folder, as a path or a URL, to leave out of the start of each file's name. */
  root?: string | URL;
  /** `false` leaves out the deepest stack. */
  stack?: boolean;
  /** `false` leaves out every `at` line: the deepest stack, and each layer's caller too. */
  frames?: boolean;
}

/** The most errors in one report, and the most characters in one message or value. */
const MAX_ERRORS = 100;
const MAX_CHARS = 4096;

const FIELDS = ["code", "context", "details", "help", "suggestion", "docs"] as const;

/**
 * Writes a report for people: each layer with its code, context, help and caller, the members of an
 * aggregate below it, and last the deepest stack. Secrets are masked as in a log, and control
 * characters are escaped. It shows 100 errors and 4,096 characters of each value, and marks what it cuts.
 *
 * @example
 * ```ts
 * import { formatError, KitError, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const cause = new KitError("no row", { code: "NO_ROW", context: { id: 7 }, stack: false });
 * assertEquals(formatError(wrap(cause, "loading user", { stack: false })).split("\n"), [
 *   "KitError: loading user",
 *   "caused by KitError: no row",
 *   "  code: NO_ROW",
 *   '  context: {"id":7}',
 * ]);
 * ```
 */
export function formatError(error: unknown, options: FormatErrorOptions = {}): string {
  refuse(
    "format error",
    problemsOf(options, {
      root: {
        expected: "a path or a URL",
        test: (root) => STRING.test(root) || STRING.test(peek(root, "href")),
      },
      stack: BOOLEAN,
      frames: BOOLEAN,
    }),
  );
  lendRules();
  const report = new Report(error, options);
  report.addChain(error, "", "", []);
  if (options.stack !== false && options.frames !== false) report.addStack(error);
  return report.lines.join("\n");
}

class Report {
  readonly lines: string[] = [];
  readonly #root: string;
  readonly #showsCallers: boolean;
  readonly #redaction = forExit();
  readonly #findSecrets: Find;
  #room = MAX_ERRORS;

  constructor(error: unknown, { root = "", frames = true }: FormatErrorOptions) {
    this.#findSecrets = copiesIn(error, this.#redaction).beside(this.#redaction.inText, true);
    this.#root = root && pathOf(`${root}`).replace(/\/?$/, "/");
    this.#showsCallers = frames;
  }

  addChain(error: unknown, indent: string, label: string, outer: unknown[]): void {
    const layers = chain(error);
    for (let i = 0; i < layers.length; i++) {
      // However long the chain, its first and last layers are the ones that matter.
      if (this.#room <= 0 && i > 0 && i < layers.length - 1) {
        this.lines.push(`${indent}… ${layers.length - 1 - i} more causes`);
        i = layers.length - 1;
      }
      const start = i === 0 ? label : "caused by ";
      if (outer.includes(layers[i])) return this.#add(indent, start, CIRCULAR);
      this.#addLayer(layers[i], indent, start, outer = [...outer, layers[i]]);
    }
  }

  #addLayer(layer: unknown, indent: string, label: string, outer: unknown[]): void {
    this.#room--;
    const name = peek(layer, "name");
    const known = isError(layer) || typeof name === "string" && messageOf(layer) !== "";
    const title = [typeof name === "string" ? name : "Error", messageOf(layer)].filter(Boolean);
    this.#add(indent, label, known ? title.join(": ") : this.#show(layer));
    if (!known) return;

    const inner = indent + "  ";
    for (const key of FIELDS) {
      const value = fieldOf(layer, key);
      const text = value === undefined ? "{}" : this.#show(value);
      if (text !== "{}") this.#add(inner, `${key}: `, text);
    }
    const caller = this.#showsCallers && callerOf(layer);
    if (caller) this.#addFrame(inner, caller);
    const members = membersOf(layer);
    for (const [i, member] of members.entries()) {
      if (this.#room <= 0) {
        return void this.lines.push(`${inner}… ${members.length - i} more errors`);
      }
      this.addChain(member, inner, `${i + 1}. `, outer);
    }
  }

  addStack(error: unknown): void {
    const deepest = frames(chain(error).findLast((layer) => frames(layer).length > 0));
    if (deepest.length > 0) this.lines.push("", "stack:");
    for (const frame of deepest) this.#addFrame("  ", frame);
  }

  #addFrame(indent: string, frame: Frame): void {
    const path = pathOf(frame.file);
    const file = this.#root && path.startsWith(this.#root)
      ? path.slice(this.#root.length)
      : frame.file;
    const place = `${file}:${frame.line}${frame.column ? `:${frame.column}` : ""}`;
    this.#add(indent, "at ", frame.function ? `${frame.function} (${place})` : place);
  }

  #show(value: unknown): string {
    if (Object(value) !== value) return String(value);
    const redaction = { ...this.#redaction, inText: this.#findSecrets };
    const data = toMaskedJson(value, redaction, { messagesOnly: true });
    return JSON.stringify(data) ?? typeof value;
  }

  /** A text's further lines stand behind a bar, so that they cannot pass for the report's own. */
  #add(indent: string, label: string, text: string): void {
    const masked = mask(text, this.#findSecrets);
    const lines = ellipsize(masked, MAX_CHARS, TRUNCATED).split(/\r?\n/).map(escapeUnsafe);
    this.lines.push(indent + label + lines.join(`\n${indent}  │ `));
  }
}

/** One spelling for a file, whether it was given as a URL or as a path. */
function pathOf(file: string): string {
  let path = file.replaceAll("\\", "/");
  try {
    if (path.startsWith("file://")) path = decodeURIComponent(path.slice("file://".length));
  } catch {
    // Not a URL after all.
  }
  return path.replace(/^\/?([a-z]):\//i, (_, drive) => `${drive.toUpperCase()}:/`);
}
