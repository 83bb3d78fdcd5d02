// Drives Chromium with Playwright, which turns off its updates and background networking.
import { requireTool } from "../../../scripts/tools.mjs";
import { findProgram } from "./_program.mjs";

export async function chromium(context) {
  const browser = await requireTool("playwright-core").chromium.launch({
    executablePath: findProgram("CHROMIUM", "chromium"),
    // It must reach nothing but the test's own servers.
    args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  context.after(() => browser.close());
  const profile = await browser.newContext();
  return async () => {
    const page = await profile.newPage();
    return {
      go: (url) => page.goto(url),
      evaluate: (expression) => page.evaluate(expression),
      click: (selector) => page.click(selector),
      close: () => page.close({ runBeforeUnload: true }),
    };
  };
}
