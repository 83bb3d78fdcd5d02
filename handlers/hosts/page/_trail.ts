// The last things that happened in a page, for the record of an error. Nothing is patched for it.
import { registry } from "../../../internal/globals/registry.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import { summaryOfDom } from "../../../internal/values/foreign.ts";
import type { Level } from "../../../log/types.ts";
import { isPage } from "../../shippers/_page.ts";

export const MAX_STEPS = 20;
/** The most characters of a text in it. */
export const MAX_TEXT = 300;

/** What a click is meant for, of which its target may be only the icon. */
const CONTROLS = "a,button,input,select,textarea,label,summary," +
  "[role=button],[role=link],[role=tab],[role=option],[role^=menuitem]";

declare const location: { href: string } | undefined;
declare const navigation: EventTarget | undefined;

/** An address without its query. What follows `#` stays if it is a route, and not a list of values. */
export function withoutQuery(href: string): string {
  return href.replace(/\?[^#]*/g, "").replace(/#[^#=]*=.*/s, "");
}

export interface Trail {
  /** The page's address now, if it has one. */
  page(): string | undefined;
  /** The steps so far, oldest first, with their secrets hidden. */
  steps(): object[];
  noteRecord(level: Level, message: () => string): void;
  stop(): void;
}

export function followTrail(): Trail {
  /** A text may be a function, so that only the few steps which are sent cost anything. */
  const steps: Record<string, unknown>[] = [];
  const shown = (text: string) => mask(text, registry().findSecrets!, MAX_TEXT);
  const address = () => typeof location === "undefined" ? undefined : withoutQuery(location.href);
  let last = address();

  function add(step?: object): void {
    // No event tells every browser of `pushState`, so the address is looked at before each step.
    const time = Date.now();
    if (last !== (last = address())) steps.push({ time, type: "navigation", page: last });
    if (step) steps.push({ time, ...step });
    steps.splice(0, steps.length - MAX_STEPS);
  }

  function onClick(event: Event): void {
    const target = event.composedPath()[0] as { closest?(selector: string): object | null };
    const element = summaryOfDom(target.closest?.(CONTROLS) ?? target);
    if (typeof element === "string") {
      add({ type: "click", target: element.replace(/ (src|href)="(\\.|[^"])*/g, withoutQuery) });
    }
  }
  const onMove = () => add();
  const noteCall = registry().noteCall = (call) => add({ type: "fetch", ...call });

  function listen(method: "addEventListener" | "removeEventListener"): void {
    if (!isPage()) return;
    // deno-lint-ignore kit/web-standard-only -- this is a page's own window
    const page: EventTarget = globalThis;
    page[method]("click", onClick, true);
    page[method]("popstate", onMove);
    if (typeof navigation === "object") navigation?.[method]?.("currententrychange", onMove);
  }
  listen("addEventListener");

  return {
    page: () => (add(), last && shown(last)),
    steps: () =>
      steps.map((step) => {
        for (const [key, value] of Object.entries(step)) {
          const text = typeof value === "function" ? value() : value;
          if (typeof text === "string") step[key] = shown(text);
        }
        return step;
      }),
    noteRecord: (level, message) => add({ type: "log", level, message }),
    stop() {
      listen("removeEventListener");
      if (registry().noteCall === noteCall) registry().noteCall = undefined;
    },
  };
}
