// Records as a command-line tool prints them: no time, and no label on ordinary news.
import { chain } from "../../../errors/chain/chain.ts";
import { membersOf } from "../../../errors/internal.ts";
import { isKitFile } from "../../../errors/stack/frames.ts";
import { isObject } from "../../../internal/options.ts";
import { isLoggedError, type LoggedError } from "../../../internal/record/errors.ts";
import { formatValue, pairsOf } from "../../../internal/record/text.ts";
import { parseFrames, stackLines } from "../../../internal/stack.ts";
import { escapeUnsafe } from "../../../internal/text/unsafe.ts";
import { headlineOf } from "../../../internal/values/display.ts";
import { TRUNCATED } from "../../../internal/values/markers.ts";
import { looksLikeError, peek } from "../../../internal/values/peek.ts";
import type { Fields, Level, LogRecord } from "../../../log/types.ts";
import { without, withShortSource } from "../../formats/_known_fields.ts";
import { DEFAULT_THEME } from "../../formats/_theme.ts";
import { isBug } from "./_failures.ts";
import { countOf, groupAlike } from "./_alike.ts";

const LABELS: Record<Level, string> = {
  trace: "trace",
  debug: "debug",
  verbose: "",
  info: "",
  warn: "warning",
  error: "error",
  critical: "error",
  fatal: "error",
};

/** Ordinary news that starts so gets its own label, or it would pass for another kind of line. */
const LIKE_LABEL = /^\W*(error|fatal|warn(ing)?|debug|trace|help|docs|caused by)\s*:/i;

/** The label of each option with which an error advises its reader. */
const ADVICE = { help: "help", suggestion: "help", docs: "docs" };

/** The members of an error that are not shown as `key=value`. */
const HAS_PLACE = /^(name|message|stack|cause|errors?|suppressed|details|help|suggestion|docs)$/;

const INDENT = "  ";
const ITEM = "- ";

export interface Style {
  color: boolean;
  /** Whether every error gets its name, fields and stack, and every record its logger's name. */
  isVerbose: boolean;
}

/** A record's lines. Only a label or a record's first line starts in the first column. */
export function toolText(record: Omit<LogRecord, "time">, style: Style): string {
  const text = new ToolText(style);
  text.addRecord(record);
  return text.lines.join("\n");
}

class ToolText {
  readonly lines: string[] = [];
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  addRecord({ level, name, message, fields }: Omit<LogRecord, "time">): void {
    const pairs = pairsOf(withShortSource(fields), isLoggedError);
    const errors = pairs.filter(([key, value]) => isLoggedError(value, key));
    const word = LABELS[level] || (LIKE_LABEL.test(message) ? level : "");
    const label = this.#label(word, word === "error" ? "error" : level);
    const start = label +
      (name && this.#style.isVerbose ? this.#paint("name", `[${escapeUnsafe(name)}] `) : "");
    const end = this.#pairs(pairs.filter((pair) => !errors.includes(pair)));

    // The message of `log.error(error)` is the error's own, and is not to be shown twice.
    const main = errors.find(([, error]) => headlineOf(error) === message);
    if (main) this.#addError(main[1], "", start, end);
    else this.#add("", start, message, end);
    for (const pair of errors) {
      if (pair !== main) this.#addError(pair[1], "", this.#label("caused by", "errorName"));
    }
  }

  /** An error and its causes, then their advice, and last the stack if it is wanted. */
  #addError(error: unknown, indent: string, start: string, end = ""): void {
    const layers = chain(error);
    const isDetailed = this.#style.isVerbose || isBug(layers);
    // The further lines of a list's item stand under its text.
    const below = start === ITEM ? indent + INDENT : indent;
    const titles = layers.map((layer) => titleOf(layer, isDetailed));
    layers.forEach((layer, i) => {
      const facts = this.#style.isVerbose && looksLikeError(layer)
        ? this.#pairs(pairsOf(without(layer as Fields, (key) => HAS_PLACE.test(key))))
        : "";
      if (i === 0) this.#add(indent, start, titles[0], facts + end);
      // `toError` gives its error the message of the cause.
      else if (facts || titles[i] !== titles[i - 1]) {
        this.#add(below, this.#label("caused by", "errorName"), titles[i], facts);
      }
      this.#addParts(layer, below + INDENT);
    });

    const errors = layers.filter(looksLikeError) as LoggedError[];
    for (const [key, label] of Object.entries(ADVICE)) {
      for (const text of new Set(errors.map((layer) => layer[key]))) {
        if (typeof text === "string") this.#add(below, this.#label(label, "info"), text);
      }
    }
    if (!isDetailed) return;
    for (const line of errors.map(framesOf).findLast((lines) => lines.length > 0) ?? []) {
      this.lines.push(below + INDENT + this.#paint("stack", escapeUnsafe(line)));
    }
  }

  /** An error's details, such as the invalid fields, and an aggregate's members. */
  #addParts(layer: unknown, indent: string): void {
    if (!looksLikeError(layer)) return;
    for (const detail of [(layer as Fields).details ?? []].flat()) {
      if (!isObject(detail)) this.#add(indent, "", `${detail}`);
      else this.#add(indent, "", "", this.#pairs(pairsOf(detail)).trimStart());
    }
    const all = membersOf(layer);
    const members = all.filter((member) => member !== TRUNCATED && !peek(member, TRUNCATED));
    for (const group of this.#style.isVerbose ? members.map((one) => [one]) : groupAlike(members)) {
      this.#addError(group[0], indent, ITEM, escapeUnsafe(countOf(group)));
    }
    if (members.length === all.length) return;
    this.#add(
      indent,
      ITEM,
      `and more: only the first ${members.length} fit in a record (maxBytes)`,
    );
  }

  /** A user's text is escaped, and its further lines are indented, so none can pass for a label. */
  #add(indent: string, start: string, text: string, end = ""): void {
    const lines = text.trimEnd().replaceAll("\t", "    ").split(/\r?\n/).map(escapeUnsafe);
    this.lines.push(indent + start + lines.join(`\n${indent}${INDENT}`) + end);
  }

  #pairs(pairs: [string, unknown][]): string {
    return pairs.map(([key, value]) => ` ${this.#paint("key", `${key}=`)}${formatValue(value)}`)
      .join("");
  }

  #label(text: string, part: keyof typeof DEFAULT_THEME): string {
    return text && `${this.#paint(part, `${text}:`)} `;
  }

  #paint(part: keyof typeof DEFAULT_THEME, text: string): string {
    return this.#style.color ? `\x1b[${DEFAULT_THEME[part]}m${text}\x1b[0m` : text;
  }
}

/** An error's message, with its name if that is wanted, or a thrown value that is no error. */
function titleOf(layer: unknown, isNamed: boolean): string {
  if (!looksLikeError(layer)) {
    return typeof layer === "string" ? layer : JSON.stringify(layer) ?? "";
  }
  const { name, message: whole } = layer as LoggedError;
  // The message of `join` repeats those of its members, which are listed below it.
  const isListed = membersOf(layer).length > 0;
  const message = isListed ? whole.replace(/^errors\((\d+)\): .*/s, "$1 errors") : whole;
  return isNamed && message && name !== "Error" ? `${name}: ${message}` : message || name;
}

/** The lines of an error's stack, but for the frames of the kit and of the runtime. */
function framesOf({ name, message, stack }: LoggedError): string[] {
  if (typeof stack !== "string") return [];
  return stackLines(stack, name, message)
    .filter((line) =>
      !parseFrames([line]).some(({ file }) => isKitFile(file) || /^(node|ext):/.test(file))
    );
}
