/** @jest-environment jsdom */
// It has no `fetch`, and events and elements of its own. It gets the two globals that the manual names.
const { TextEncoder, TextDecoder } = require("node:util");
Object.assign(globalThis, { TextEncoder, TextDecoder });
const { createLogger, handlers, txt } = require("@scope/kit");
const { setupPage } = require("@scope/kit/page");

test("every format writes to the console", () => {
  const text = "é😀 ".repeat(30);
  const printed = jest.spyOn(console, "log").mockImplementation(() => {});
  for (const format of ["json", "logfmt", "text", "pretty", "ecs", "googleCloud"]) {
    createLogger({ handler: handlers[`${format}Handler`]() }).info("x", { text, token: "t" });
  }
  const lines = printed.mock.calls.map(([line]) => line);
  printed.mockRestore();
  expect(lines.filter((line) => line.includes(text) && line.includes("[REDACTED]"))).toHaveLength(
    6,
  );
  expect(JSON.parse(lines[0])).toMatchObject({ msg: "x", text });
});

test("makes random text, and hex", () => {
  expect(txt.random(40)).toMatch(/^[!-~]{40}$/);
  expect(txt.sprintf("%x", "é")).toBe("c3a9");
});

test("setupPage sends an event, a file and an uncaught error", async () => {
  const sent = [];
  const fetch = (_, { body }) => (sent.push(...JSON.parse(body)), { ok: true, status: 204 });
  const log = setupPage({ url: "/logs", fetch, handler: handlers.memoryHandler() });
  document.body.innerHTML = '<button id="buy">Buy</button>';
  document.body.addEventListener("click", (event) => {
    log.info("clicked", { event, file: new File(["abc"], "a.txt") });
    throw new Error("broken");
  });
  addEventListener("error", (event) => event.preventDefault()); // or jsdom prints it
  document.getElementById("buy").click();
  await log.close();
  expect(sent.map(({ fields }) => fields)).toMatchObject([
    { event: { type: "click", target: '<button id="buy">' }, file: { name: "a.txt", size: 3 } },
    { error: { message: "broken" } },
  ]);
});
