// Jest loads the kit with no config, though it cannot read ES modules.
const { createLogger, errors } = require("@scope/kit");
const { KitError } = require("@scope/kit/errors");
const { memoryHandler } = require("@scope/kit/handlers");

test("logs, with one copy of each class", () => {
  const handler = memoryHandler();
  createLogger({ handler }).error("failed", new KitError("no"), { dbPassword: "x" });
  expect(handler.records[0].fields).toMatchObject({
    error: { message: "no" },
    dbPassword: "[REDACTED]",
  });
  expect(errors.KitError).toBe(KitError);
});
