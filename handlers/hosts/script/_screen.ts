// Standard error: records above, and on a terminal the progress bars below them.
import type { StandardStream } from "../process/_host.ts";
import { StandardOutput } from "../process/_standard_output.ts";

/** Gives a bar's line for a terminal of some width. */
export type Bar = (columns: number) => string;

// Between writes the cursor rests at the start of the first bar, so erasing from there down removes
// them all. Counting lines upwards instead would go wrong when a narrowed terminal wraps them.
// It starts in the second column, because tmux takes erasing from the top left corner for clearing
// the screen, and would copy the bars into its history.
const ERASE = "\r\x1b[K\x1b[C\x1b[J\r";
// The terminal may have been narrowed since it was asked for its width.
const [NO_WRAP, WRAP] = ["\x1b[?7l", "\x1b[?7h"];

const MIN_FRAME_MS = 50;

/** The screen of the running script, while it may show bars. */
export const terminal: { screen?: Screen } = {};

export class Screen extends StandardOutput {
  /** Whether it has bars, and the event loop has turned since the first appeared. */
  isAnimated = false;
  onAnimated: (() => void) | undefined;
  readonly #stdout: StandardStream;
  readonly #encoder = new TextEncoder();
  readonly #bars = new Set<Bar>();
  /** What draws the bars as they were last seen. Making it for every record would be slow. */
  #picture = "";
  #refreshedAt = 0;
  #isDrawn = false;
  /** Whether others have left a line unfinished, which a bar would overwrite. */
  #isMidLine = false;
  #isWriting = false;
  #stopWatching: (() => void)[] = [];

  constructor(stderr: StandardStream, stdout: StandardStream) {
    super(stderr);
    this.#stdout = stdout;
  }

  /** Writes a record's lines above the bars. */
  print(lines: string): void {
    const start = this.#isMidLine ? "\n" : "";
    this.#isMidLine = false;
    this.#write(`${start}${lines}\n`, this.#picture, 1);
  }

  add(bar: Bar): void {
    this.#bars.add(bar);
    if (this.#bars.size === 1) {
      this.#stopWatching = [this.#stdout, this.stream].filter(({ isTTY }) => isTTY)
        .map((stream) => stream.aroundWrites((write, ends) => this.aside(write, ends)));
    }
    this.#refresh();
  }

  /** Takes the bars away while something else writes to the terminal, and then draws them below it. */
  aside(write: () => unknown, endsLine: boolean | undefined): unknown {
    if (this.#isWriting || this.#bars.size === 0) return write();
    this.#draw("");
    // Node's console writes through the streams, and must not have the bars drawn in between.
    this.#isWriting = true;
    try {
      return write();
    } finally {
      this.#isWriting = false;
      if (endsLine !== undefined) this.#isMidLine = !endsLine;
      this.#draw(this.#picture);
    }
  }

  remove(bar: Bar): void {
    if (!this.#bars.delete(bar)) return;
    this.#refresh();
    if (this.#bars.size > 0) return;
    for (const stop of this.#stopWatching.splice(0)) stop();
    this.#isMidLine = false;
    this.setAnimated(false);
  }

  /** Removes every bar, and leaves later ones to be records. */
  end(): void {
    if (terminal.screen === this) terminal.screen = undefined;
    for (const bar of this.#bars) this.remove(bar);
  }

  setAnimated(isAnimated: boolean): void {
    if (this.isAnimated === (this.isAnimated = isAnimated && this.#bars.size > 0)) return;
    this.onAnimated?.();
  }

  /** Draws the bars anew, unless that has just been done for another of them. */
  animate(): void {
    if (performance.now() - this.#refreshedAt >= MIN_FRAME_MS) this.#refresh();
  }

  #refresh(): void {
    this.#refreshedAt = performance.now();
    const size = this.stream.size();
    // A character in the last column would make some terminals wrap.
    const [columns, rows] = [(size.columns || 80) - 1, Math.max(1, (size.rows || 24) - 1)];
    // The cursor cannot go back to a line that has scrolled away.
    const shown = [...this.#bars].slice(0, this.#bars.size > rows ? rows - 1 : rows);
    const lines = shown.map((bar) => bar(columns));
    if (shown.length < this.#bars.size) lines.push(`and ${this.#bars.size - shown.length} more`);
    const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : "";
    const picture = lines.length > 0 ? `${NO_WRAP}${lines.join("\n")}${WRAP}${up}\r` : "";
    if (this.#picture !== (this.#picture = picture)) this.#draw(picture);
  }

  #draw(picture: string): void {
    try {
      this.#write("", this.#isMidLine ? "" : picture, 0);
    } catch {
      // A bar that cannot be drawn loses nothing, and must not fail the work that it shows.
    }
  }

  /** In one write, so that the bars do not flicker. */
  #write(text: string, picture: string, records: number): void {
    const all = (this.#isDrawn ? ERASE : "") + text + picture;
    if (all === "") return;
    const wasWriting = this.#isWriting;
    this.#isDrawn = picture !== "";
    this.#isWriting = true;
    try {
      this.send(this.#encoder.encode(all), records);
    } finally {
      this.#isWriting = wasWriting;
    }
  }
}
