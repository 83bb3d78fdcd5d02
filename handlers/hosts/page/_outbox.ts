// Posts a page's records. The shippers' engine does far more, at a size that a page would notice.
//
// Each request has `keepalive`, so one that is under way when the page closes still arrives. A
// browser allows such requests 64 KiB together. So only one small batch is sent at a time, and the
// rest of that room is there for the page's last moment.
import { parseRetryAfter } from "../../../internal/http/response.ts";
import { currentReporter } from "../../../internal/record/reporter.ts";
import { steadyNow } from "../../../internal/time.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";
import { isSevere, LEVEL } from "../../../log/internal.ts";
import type { LogRecord } from "../../../log/types.ts";
import { isLeaving, isPage, page, type PageWatcher, watchPage } from "../../shippers/_page.ts";
import { shelfFor } from "./_shelf.ts";

const KEEPALIVE_BYTES = 64 * 1024;
const BATCH_BYTES = 16 * 1024;
const MAX_WAITING_BYTES = 1024 * 1024;
/** How long a record waits for others. It is also the first pause after a failure, which then doubles. */
const INTERVAL_MS = 1000;
const MAX_PAUSE_MS = 30_000;
const TIMEOUT_MS = 20_000;
/** The message of the record that tells the server of losses, and the room that is kept for it. */
const DROPPED = "records were dropped";
const DROPPED_BYTES = 400;

interface Item {
  json: string;
  /** With the comma or the bracket that follows it in a batch. */
  bytes: number;
  /** For the record that tells the server of losses: how many. */
  tellsOf?: number;
  isSevere: boolean;
  /** Shared with the rest of its last batch. */
  flight: { isUnderWay?: boolean; request?: Promise<Response> };
}

export interface Outbox {
  add(record: LogRecord): void;
  /** Counts a record that is not to be sent. */
  skip(reason: string): void;
  flush(): Promise<void>;
  close(): void;
}

const bytesOf = (items: Item[]) => items.reduce((sum, item) => sum + item.bytes, 1);

/** Where records are posted, and how. */
interface Target {
  url: string | URL;
  headers?: Record<string, string>;
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export function outbox(target: Target): Outbox {
  const url = `${target.url}`;
  const shelf = shelfFor(url);
  /** The records that the server has not answered for, oldest first. */
  let items: Item[] = [];
  let heldBytes = 0;
  /** How many records are lost that the server has not been told of, and why. */
  let lost = 0;
  const reasons = new Set<string>();
  /** How many attempts in a row have failed. */
  let failures = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let dueAt = Infinity;
  let sending: Promise<void> | undefined;
  let { report } = currentReporter();
  const watcher: PageWatcher = {
    hurry: () => sendAtOnce(false),
    leave() {
      // Firefox may have stopped the script at any point. Only what `fetch` has taken is under way.
      for (const { flight } of items) if (!flight.request) flight.isUnderWay = false;
      sendAtOnce(true);
    },
  };
  watchPage();
  /** A page may come back, from the background or from the browser's cache. */
  const onShow = (event: Event) => peek(event.target, "hidden") === false && takeShelved();
  if (isPage()) addEventListener("visibilitychange", onShow);

  const waiting = () => items.filter((item) => !item.flight.isUnderWay);

  function push(record: LogRecord, tellsOf?: number): void {
    const json = JSON.stringify(record);
    const bytes = new Blob([json]).size + 1;
    items.push({ json, bytes, tellsOf, isSevere: isSevere(record.level), flight: {} });
    heldBytes += bytes;
  }

  /** Forgets some records. With a reason they are lost, and the logger's `onError` is told. */
  function remove(some: Item[], reason?: string): void {
    const gone = new Set(some);
    items = items.filter((item) => !gone.has(item));
    heldBytes = bytesOf(items);
    if (!reason || some.length === 0) return;
    reasons.add(reason);
    for (const item of some) lost += item.tellsOf ?? 1;
    const count = some.filter((item) => !item.tellsOf).length;
    if (count > 0) report(new Error(`Cannot deliver ${count} record(s): ${reason}`));
  }

  /** Adds a record that tells the server how many are lost. */
  function tellLost(): void {
    if (lost === 0) return;
    const [message, fields] = [DROPPED, { count: lost, reasons: [...reasons] }];
    push({ time: Date.now(), level: "warn", name: "", message, fields }, lost);
    lost = 0;
    reasons.clear();
  }

  function sendIn(ms: number): void {
    page.watchers.add(watcher);
    if (steadyNow() + ms >= dueAt) return;
    clearTimeout(timer);
    dueAt = steadyNow() + ms;
    timer = setTimeout(() => (cancelTimer(), flush()), ms);
    // A server that renders the page's modules must not be kept alive by an address that never works.
    if (failures > 0 || ms > INTERVAL_MS) (timer as { unref?(): void }).unref?.();
  }

  function cancelTimer(): void {
    clearTimeout(timer);
    dueAt = Infinity;
  }

  /** Sends a batch once, and calls `fetch` before it returns. False if the batch is to be sent again. */
  async function send(batch: Item[]): Promise<boolean> {
    const flight: Item["flight"] = {};
    for (const item of batch) item.flight = flight;
    const wasLeaving = page.leaving;
    let reason, retryAfter;
    try {
      const init: RequestInit = {
        method: "POST",
        headers: { "content-type": "application/json", ...target.headers },
        body: `[${batch.map((item) => item.json)}]`,
        keepalive: bytesOf(batch) <= KEEPALIVE_BYTES,
        // Following a redirect could turn the POST into a GET, whose 200 would pass for a delivery.
        redirect: "manual",
        signal: AbortSignal.timeout?.(TIMEOUT_MS),
      };
      flight.isUnderWay = true; // first, as a `fetch` of the page's own may log
      // No function goes around this call: Firefox may stop a script as one returns, and the batch
      // would then be sent again.
      const response = await (flight.request = (target.fetch ?? fetch)(url, init));
      const { ok, status, headers, body } = response;
      // A login form, or the app itself. The type alone does not tell: Express calls any text HTML.
      const isHtml = status === 200 && /html/.test(`${headers.get("content-type")}`) &&
        /<[a-z!]/i.test(await response.text());
      body?.cancel().catch(() => {}); // until it has ended, the request counts against the 64 KiB
      reason = `status ${status || "3xx"}${isHtml ? " with an HTML page" : ""}`;
      if (status !== 408 && status !== 429 && (status < 500 || status === 501)) {
        failures = 0;
        remove(batch, ok && !isHtml ? undefined : reason);
        return true;
      }
      retryAfter = parseRetryAfter(headers.get("retry-after"));
    } catch (error) {
      reason = messageOf(error);
      // Chromium rejects what is under way as the user moves on, and yet sends it. So that counts as
      // a failure only if the page lives on.
      if (!wasLeaving && isLeaving()) await new Promise((resolve) => setTimeout(resolve));
    }
    flight.isUnderWay = false;
    if (items.length === 0) return false; // it was closed meanwhile
    // With some chance in it, so that a server's pages do not all come back at the same moment.
    const pause = Math.min(INTERVAL_MS * 2 ** failures++, MAX_PAUSE_MS) * (1 - Math.random() / 2);
    cancelTimer();
    sendIn(Math.max(pause, Math.min(retryAfter ?? 0, 10 * MAX_PAUSE_MS)));
    if (failures === 1) report(new Error(`Cannot send records: ${reason}; they are kept`));
    return false;
  }

  /** Sends batch after batch, until none is left or one has failed. */
  async function drain(): Promise<void> {
    await Promise.allSettled(items.map((item) => item.flight.request));
    // The server is told of losses only while it answers, or an outage would pile up such records.
    for (let isTold = false;;) {
      if (!isTold && (isTold = failures === 0)) tellLost();
      let bytes = 0;
      const batch = waiting().filter((item, i) => (bytes += item.bytes) <= BATCH_BYTES || i === 0);
      if (batch.length === 0 || !await send(batch)) break;
    }
    if (items.length + lost === 0) cancelTimer();
    sending = undefined;
  }

  const flush = () => sending ??= drain();

  function takeShelved(): void {
    const records = shelf.take().filter((record) =>
      LEVEL.test(peek(record, "level"))
    ) as LogRecord[];
    for (const record of records.sort((a, b) => a.time - b.time)) {
      push(record, record.message === DROPPED ? peek(record.fields, "count") as number : undefined);
    }
    // At once, so that even a short visit learns whether the outage goes on.
    if (records.length > 0) sendIn(0);
  }

  /** Leaves records for the next visit, errors first. False if it could leave none. */
  function shelve(some: Item[], spare?: number): boolean {
    const kept = shelf.put(some.sort((a, b) => +b.isSevere - +a.isSevere), spare);
    remove(kept);
    return kept.length > 0;
  }

  /**
   * Sends as much as can outlive the page, errors first. If it is closing, the rest waits for the next
   * visit. So does everything during an outage, as nobody would be left to learn that it had failed.
   */
  function sendAtOnce(isClosing: boolean): void {
    if (failures > 0 || typeof navigator === "object" && peek(navigator, "onLine") === false) {
      if (shelve(isClosing ? [...items] : waiting(), DROPPED_BYTES) && isClosing) {
        remove(items, "the page has closed");
      }
      tellLost();
      shelve(waiting());
    }
    let room = KEEPALIVE_BYTES - DROPPED_BYTES -
      bytesOf(items.filter((item) => item.flight.isUnderWay && item.bytes < KEEPALIVE_BYTES));
    const left = new Set<Item>();
    for (const item of waiting().sort((a, b) => +b.isSevere - +a.isSevere)) {
      if (item.bytes > room) left.add(item);
      else room -= item.bytes;
    }
    if (isClosing) {
      shelve([...left]);
      remove(items.filter((item) => left.has(item)), "the page has closed");
    }
    tellLost();
    const batch = waiting().filter((item) => !left.has(item));
    if (batch.length > 0) send(batch);
  }

  function skip(reason: string): void {
    ({ report } = currentReporter());
    lost++;
    reasons.add(reason);
    // Not sooner, or an error loop would still make a request each second.
    if (failures === 0) sendIn(2 * MAX_PAUSE_MS);
  }

  takeShelved();
  return {
    add(record) {
      if (heldBytes >= MAX_WAITING_BYTES) return skip("too many were waiting");
      ({ report } = currentReporter());
      push(record);
      // After a failure a timer is set, unless it has fired while all the records were on the shelf.
      if (failures === 0 || dueAt === Infinity) sendIn(heldBytes >= BATCH_BYTES ? 0 : INTERVAL_MS);
      if (page.leaving) sendAtOnce(true);
    },
    skip,
    flush,
    close() {
      remove(items, "the logger is closed");
      cancelTimer();
      page.watchers.delete(watcher);
      if (isPage()) removeEventListener("visibilitychange", onShow);
    },
  };
}
