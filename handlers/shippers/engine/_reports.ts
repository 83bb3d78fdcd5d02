// What a shipper tells `onError`. Trouble is reported when it starts, and its total when it ends.
import { KitError } from "../../../errors/kit_error.ts";
import type { Report } from "../../../internal/record/reporter.ts";
import { forExit } from "../../../internal/secrets/exits.ts";
import { type Find, mask } from "../../../internal/secrets/mask.ts";
import { Alarm } from "../../_alarm.ts";

/** A collector's messages may all differ, so only the first few reasons of a run are told. */
const MAX_REASONS = 3;

/** An overloaded shipper loses records between successes. Its run ends when none is lost for this long. */
const CALM_MS = 2000;

/** Ends the reason for records that `failover` rescues. */
export const RESCUED = "; failover gives them to its next handler";

export class Reports {
  readonly #name: string;
  readonly #findSecrets: Find;
  #report: Report | undefined;
  /** The records lost in this run of trouble, by reason. */
  #reasons = new Map<string, number>();
  #lost = 0;
  #lastTold = 0;
  /** What has been said about waiting records in this run, and of how many. */
  #said = new Map<string, number>();
  /** The collector's warnings that were passed on. It may repeat one with every answer. */
  readonly #warnings = new Set<string>();
  /** Whether a batch was delivered after the last loss. */
  #hasRecovered = false;
  readonly #calm = new Alarm(() => this.endIfRecovered());

  constructor(name: string, findSecrets: Find = forExit().inText) {
    this.#name = name;
    this.#findSecrets = findSecrets;
  }

  /**
   * Notes lost records. A reason is told when it is new.
   *
   * @param when `"soon"` waits for the end of a burst of calls, and `"at end"` for the total.
   */
  lost(count: number, why: string, report: Report, when?: "soon" | "at end"): void {
    this.#report = report;
    this.#lost += count;
    this.#hasRecovered = false;
    const reasons = this.#reasons;
    const before = reasons.get(why);
    if (before === undefined && reasons.size >= MAX_REASONS) return;
    reasons.set(why, (before ?? 0) + count);
    if (before !== undefined || when === "at end") return;
    const tell = () => {
      if (reasons !== this.#reasons) return;
      this.#lastTold = reasons.get(why)!;
      this.tell(report, "deliver", this.#lastTold, why);
    };
    if (when === "soon") Promise.resolve().then(tell);
    else tell();
  }

  /** Tells of records that are still kept: once in a run, and again at over `growth` times as many. */
  waiting(report: Report, action: string, count: number, why: string, growth = Infinity): void {
    if (count === 0 || count <= (this.#said.get(action) ?? 0) * growth) return;
    this.#said.set(action, count);
    this.tell(report, action, count, why);
  }

  get owesTotal(): boolean {
    return this.#lost !== this.#lastTold;
  }

  /** Tells how many were lost, unless the last report had them all. */
  total(): void {
    const lost = this.#lost;
    if (lost === this.#lastTold) return;
    const reasons = Array.from(
      this.#reasons,
      ([why, count]) => count === lost ? why : `${why} (${count})`,
    );
    const isRescued = [...this.#reasons.keys()].every((why) => why.endsWith(RESCUED));
    const suffix = this.#lastTold > 0 ? ` (that is the total${isRescued ? "" : " lost"})` : "";
    this.#lastTold = lost;
    this.tell(this.#report!, "deliver", lost, reasons.join("; ") + suffix);
  }

  /** Passes on what a collector said of a batch that it took. */
  warn(report: Report, warning: string): void {
    const warnings = this.#warnings;
    if (warnings.has(warning) || warnings.size >= MAX_REASONS) return;
    warnings.add(warning);
    this.tell(report, "deliver", 0, warning);
  }

  /** Lets waiting records be told of again, because the reason has changed. */
  forgetWaiting(): void {
    this.#said.clear();
  }

  /** Notes a delivered batch. The run ends if no more is lost. */
  delivered(): void {
    this.#said.clear();
    if (this.#lost === 0 || this.#hasRecovered) return;
    this.#hasRecovered = true;
    this.#calm.clear();
    // It keeps a finished program alive only if there is a total to tell.
    this.#calm.set(CALM_MS, this.owesTotal);
  }

  /** Ends the run, unless a loss is the last thing that happened. */
  endIfRecovered(): void {
    if (this.#hasRecovered) this.end();
  }

  /** Ends the run, because the trouble is over or the shipper is closed. */
  end(): void {
    this.#said.clear();
    this.#calm.clear();
    this.#hasRecovered = false;
    if (this.#lost === 0) return;
    this.total();
    this.#reasons = new Map();
    this.#lost = this.#lastTold = 0;
  }

  tell(report: Report, action: string, count: number, why: string): void {
    this.say(
      report,
      `${action} ${count} log record${count === 1 ? "" : "s"} to ${this.#name}`,
      why,
    );
  }

  /** The error has no cause, because a runtime's own error may quote the URL or a header. */
  say(report: Report, what: string, why: string): void {
    const message = `Cannot ${what}: ${mask(why, this.#findSecrets)}`;
    report(new KitError(message, { code: "LOG_DELIVERY_FAILED", stack: false }));
  }
}
