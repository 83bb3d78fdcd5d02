import { serializeError } from "serialize-error";
import { defineError, KitError, serialize, wrap } from "@scope/kit/errors";
import { compare } from "../measure.ts";

const UserNotFound = defineError("UserNotFound", {
  message: "user {id} not found",
  code: "USER_NOT_FOUND",
  category: "not_found",
});
const cause = new Error("no row");
const isError = (result: unknown) => result instanceof Error;

// Every contender is made at the same depth of calls, and none has its stack read.
const made: Record<string, (id: number) => unknown> = {
  "a message": () => new KitError("user not found"),
  "code, category, context": (id) =>
    new KitError("user not found", {
      code: "USER_NOT_FOUND",
      category: "not_found",
      context: { id },
    }),
  "a defined class": (id) => new UserNotFound({ id }),
  "wrap": () => wrap(cause, "loading user"),
  "stack: false": () => new KitError("user not found", { stack: false }),
  "stack: false; code, category, context": (id) =>
    new KitError("user not found", {
      code: "USER_NOT_FOUND",
      category: "not_found",
      context: { id },
      stack: false,
    }),
  "stack: false; a defined class": (id) => new UserNotFound({ id }, { stack: false }),
};
const original = new UserNotFound({ id: 7 });
made.with = (id) => original.with({ context: { id } });
for (const [name, kit] of Object.entries(made)) {
  compare(`errors: ${name.replace("stack: false", "no stack")}`, {
    kit,
    "new Error": () => new Error("user not found"),
  }, isError);
}

// The peer gets plain errors with the same fields, because it would call a KitError's toJSON.
const fields = () => ({
  code: "QUERY_FAILED",
  category: "server",
  context: { table: "users", id: 7, query: { limit: 10, columns: ["id", "name"] } },
  tags: ["db"],
});
const plain = (message: string, cause?: Error) =>
  Object.assign(new Error(message, cause && { cause }), fields());
const ours = (message: string, cause?: Error) => new KitError(message, { ...fields(), cause });
const pairs = {
  "a bare error": [cause, cause],
  "with fields": [ours("query failed"), plain("query failed")],
  "three layers": [ours("a", ours("b", cause)), plain("a", plain("b", cause))],
};
for (const [name, [mine, theirs]] of Object.entries(pairs)) {
  compare(
    `serialize: ${name}`,
    { "kit": () => serialize(mine), "serialize-error": () => serializeError(theirs) },
    (data) => data.message === mine.message && data.context?.id === mine.context?.id,
  );
}
