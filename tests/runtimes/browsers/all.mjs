import process from "node:process";
import { chromium } from "./chromium.mjs";
import { firefox } from "./firefox.mjs";
import { webkit } from "./webkit.mjs";

/**
 * Each runs a browser until a test ends, and gives a function that opens a tab. A tab has
 * `go(url)`, `evaluate(expression)` and `close()`, and Chromium's has `click(selector)`.
 * KIT_BROWSER picks one of them.
 */
export const BROWSERS = Object.entries({ chromium, firefox, webkit })
  .filter(([name]) => name === (process.env.KIT_BROWSER ?? name));
