// The layout of the pretty format. Only a record's first line starts in the first column.
import { isKitFile } from "../../errors/stack/frames.ts";
import { isLoggedError } from "../../internal/record/errors.ts";
import { formatValue, pairsOf, quoteIf } from "../../internal/record/text.ts";
import { parseFrames, stackLines } from "../../internal/stack.ts";
import { columnsOf } from "../../internal/text/columns.ts";
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { looksLikeError } from "../../internal/values/peek.ts";
import type { Fields } from "../../log/types.ts";
import { withShortSource } from "./_known_fields.ts";
import { labelText, type Line } from "./_shape.ts";
import { DEFAULT_THEME } from "./_theme.ts";
import type { Theme } from "./options.ts";

export const PRETTY_TIME = { time: "HH:mm:ss.SSS", timeZone: "local" };

const LEVEL_WIDTH = "critical".length;
const MAX_NAME_WIDTH = 24;
const MESSAGE_WIDTH = 20;
const INDENT = "  ";

/** Free text is quoted where it could pass for a field, or for a quoted text. */
const MISLEADING = /^"|\S=/;

export class PrettyFormat {
  /** Undefined without colour. */
  readonly #theme: Theme | undefined;
  /** The widest name so far, so that messages line up. */
  #nameWidth = 0;

  constructor(color: boolean, theme: Theme = {}) {
    this.#theme = color ? theme : undefined;
  }

  line({ time, level, label, name = "", message = "", fields }: Line): string {
    const shownName = name && quoteIf(name, /[\s"=]/);
    this.#nameWidth = Math.max(this.#nameWidth, Math.min(columnsOf(shownName), MAX_NAME_WIDTH));
    const [first, ...more] = linesOf(message);
    const shown = quoteIf(first, MISLEADING);
    const below = more.map((line) => this.#quoted(INDENT, line));
    const pairs = this.#fields(withShortSource(fields), INDENT, below);
    const head = [
      ...time === undefined ? [] : [this.#paint("time", escapeUnsafe(`${time}`))],
      this.#paint(level, labelText(label), LEVEL_WIDTH),
      ...this.#nameWidth > 0 ? [this.#paint("name", shownName, this.#nameWidth)] : [],
      pairs ? `${shown}${paddingFor(shown, MESSAGE_WIDTH)}  ${pairs}` : shown,
    ];
    return [head.join(" ").trimEnd(), ...below].join("\n");
  }

  /** Returns the fields that fit on a line, and adds errors and multi-line values to `below`. */
  #fields(fields: Fields, indent: string, below: string[]): string {
    let inline = "";
    for (const [key, value] of pairsOf(fields, isLoggedError)) {
      if (isLoggedError(value, key)) {
        this.#error(`${key}:`, value as Fields, indent, [], below);
      } else if (typeof value === "string" && value.includes("\n")) {
        below.push(indent + this.#paint("key", `${key}:`));
        for (const line of linesOf(value)) below.push(this.#quoted(indent + INDENT, line));
      } else {
        inline += `${inline && " "}${this.#paint("key", `${key}=`)}${formatValue(value)}`;
      }
    }
    return inline;
  }

  #error(label: string, error: Fields, indent: string, outerFrames: string[], out: string[]): void {
    const { name, message, stack, cause, errors, ...fields } = error;
    const members = Array.isArray(errors) && errors.length > 0 && errors.every(looksLikeError)
      ? errors
      : [];
    if (members.length === 0) fields.errors = errors;
    if (!looksLikeError(cause)) fields.cause = cause;
    if (typeof stack !== "string") fields.stack = stack;

    const inner = indent + INDENT;
    const [first, ...more] = linesOf(message as string);
    const title = this.#paint("errorName", quoteIf(name as string, /[\s"=]/) + (first ? ":" : ""));
    out.push(
      `${indent}${this.#paint("key", label)} ${title} ${quoteIf(first, MISLEADING)}`.trimEnd(),
    );
    for (const line of more) out.push(this.#quoted(inner, line));
    const blocks: string[] = [];
    const pairs = this.#fields(fields, inner, blocks);
    if (pairs) out.push(inner + pairs);

    // A cause usually ends in the same frames as the error that wraps it.
    const frames = typeof stack === "string"
      ? stackLines(stack, name as string, message as string).filter(isUsers)
      : [];
    let shared = 0;
    while (shared < frames.length - 1 && frames.at(-1 - shared) === outerFrames.at(-1 - shared)) {
      shared++;
    }
    const lines = shared > 1 ? [...frames.slice(0, -shared), `… ${shared} more, as above`] : frames;
    for (const line of lines) out.push(inner + this.#paint("stack", escapeUnsafe(line)));

    for (const line of blocks) out.push(line);
    members.forEach((member, i) => this.#error(`errors[${i}]:`, member, inner, frames, out));
    if (looksLikeError(cause)) this.#error("caused by", cause as Fields, indent, frames, out);
  }

  /** A line of the user's text, behind a bar so that it cannot pass for one of ours. */
  #quoted(indent: string, line: string): string {
    return `${indent}${this.#paint("stack", "│")} ${escapeUnsafe(line.replaceAll("\t", "    "))}`;
  }

  #paint(part: keyof Theme, text: string, width = 0): string {
    const padding = width > 0 ? paddingFor(text, width) : "";
    const style = this.#theme && (this.#theme[part] ?? DEFAULT_THEME[part]);
    if (!style || !text) return text + padding;
    return (typeof style === "string" ? `\x1b[${style}m${text}\x1b[0m` : style(text)) + padding;
  }
}

function paddingFor(text: string, columns: number): string {
  return " ".repeat(Math.max(0, columns - columnsOf(text)));
}

/** Whether a line of a stack is not a frame of the kit's own. */
function isUsers(line: string): boolean {
  return !parseFrames([line]).some(({ file }) => isKitFile(file));
}

function linesOf(text: string): string[] {
  return text.split(/\r?\n/);
}
