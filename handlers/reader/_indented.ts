// JSON that is indented over many lines, as `wrangler tail`, `gcloud`, `aws` and `jq` print it.
import type { Fields } from "../../log/types.ts";
import { parseJson } from "./_records.ts";

/** Where the answers of `aws logs` and Google's API start their list of entries. */
const LIST_START = /^\s*"(events|entries)": ?\[$/;
const JSON_LINE = /^\s*(?:["{}[\]\d-]|true|false|null)/;

/**
 * Gathers the lines of each indented object. A list of them may be as long as the log, so its items
 * are given one by one. Lines that turn out to be anything else are given as they came.
 */
export class IndentedJson {
  readonly #maxLength: number;
  readonly #isLog: (data: Fields) => boolean;
  readonly #take: (lines: string[]) => void;
  #lines: string[] = [];
  #length = 0;
  /** The lines that began a list, until its first item shows whether it is a log. */
  #opening: string[] = [];
  /** In a list that is a log, the last line of its JSON. */
  #closing: "]" | "}" | undefined;
  /** Whether that list has ended, and what follows it is only such as the next page's token. */
  #isPastList = false;

  constructor(
    maxLength: number,
    isLog: (data: Fields) => boolean,
    take: (lines: string[]) => void,
  ) {
    [this.#maxLength, this.#isLog, this.#take] = [maxLength, isLog, take];
  }

  read(line: string): void {
    if (this.#lines.length > 0) return this.#goOn(line);
    if (this.#closing && this.#endsList(line)) return;
    const start = line.length < 80 ? line.trim() : "";
    if (start === "{") return void (this.#lines = [line], this.#length = 0);
    this.end();
    if (start === "[" && !this.#closing) this.#opening = [line];
    else this.#take([line]);
  }

  /** Gives out what waits. */
  end(): void {
    if (this.#opening.length + this.#lines.length === 0) return;
    for (const line of [...this.#opening.splice(0), ...this.#lines.splice(0)]) this.#take([line]);
  }

  #goOn(line: string): void {
    const [first] = this.#lines;
    if (this.#lines.length === 1 && first === "{" && !this.#closing && LIST_START.test(line)) {
      this.#opening.push(this.#lines.pop()!, line);
      return;
    }
    const depth = line.search(/\S/) - first.indexOf("{");
    const isLast = depth === 0 && /^\s*\},?\s*$/.test(line);
    const isInside = depth > 0 && JSON_LINE.test(line) || line === "";
    if (!isLast && !isInside || (this.#length += line.length + 1) > this.#maxLength) {
      this.end();
      return this.read(line);
    }
    this.#lines.push(line);
    if (!isLast) return;

    const data = parseJson(this.#lines.join("\n").trimStart());
    if (!data) return this.end();
    const lines = this.#lines.splice(0);
    if (this.#opening.length > 0 && this.#isLog(data)) {
      this.#closing = this.#opening.splice(0)[0] === "{" ? "}" : "]";
    }
    this.end();
    this.#take(lines);
  }

  /** Whether a line is part of what closes the list. */
  #endsList(line: string): boolean {
    const isPart = this.#isPastList ? /^\s|^\}/.test(line) : /^\s*\],?\s*$/.test(line);
    const isOver = isPart ? line.trimEnd() === this.#closing : this.#isPastList || /^\S/.test(line);
    this.#isPastList = isPart && !isOver && this.#closing === "}";
    if (isOver) this.#closing = undefined;
    return isPart;
  }
}
