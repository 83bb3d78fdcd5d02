// The types of defined errors, which scripts/test_package.mjs compiles with TypeScript 5 and 7.
import {
  type DefinedError,
  defineError,
  type ErrorClass,
  type ErrorDefinition,
  KitError,
  match,
  NotFoundError,
  toResponse,
} from "@scope/kit/errors";
import { clientFetch } from "@scope/kit/handlers";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true
  : false;
const typeOf =
  <Actual>(_: Actual) => <Expected>(..._: Same<Actual, Expected> extends true ? [] : [never]) => {};

const NoOrder = defineError("NoOrder", { message: "no order {id}", code: "NO_ORDER", status: 404 });
const noOrder = new NoOrder({ id: 7 });
noOrder.code satisfies "NO_ORDER";
typeOf(noOrder.params.id)<unknown>();
// @ts-expect-error: it is no placeholder
noOrder.params.sku;
// @ts-expect-error: it has another code
noOrder.code satisfies "SOLD_OUT";
typeOf(new NoOrder({ id: 7 }, { code: "OTHER" }).code satisfies "OTHER")<"OTHER">();
new NoOrder({ id: 7 }, { status: 410 }).code satisfies "NO_ORDER";
noOrder.with({ status: 410 }).code satisfies "NO_ORDER";
// @ts-expect-error: the copy has another code
noOrder.with({ code: "OTHER" }).code satisfies "NO_ORDER";

const definition = { message: "{sku} is sold out", code: "SOLD_OUT", status: 409 } as const;
export const SoldOut: DefinedError<"SoldOut", { sku: string }, "SOLD_OUT"> = defineError(
  "SoldOut",
  definition,
);
typeOf(new SoldOut({ sku: "tea" }).params.sku)<string>();
// @ts-expect-error: the wrong type
new SoldOut({ sku: 7 });
// @ts-expect-error: the message has another placeholder
const _misspelt: DefinedError<"SoldOut", { skew: string }> = defineError("SoldOut", definition);
// @ts-expect-error: `params` would never have `left`
const _more: DefinedError<"SoldOut", { sku: string; left: number }> = defineError(
  "SoldOut",
  definition,
);
// @ts-expect-error: the definition has another code
const _code: DefinedError<"SoldOut", "sku", "GONE"> = defineError("SoldOut", definition);
interface Sku {
  sku: string;
}
const _named: DefinedError<"SoldOut", Sku> = defineError("SoldOut", definition);

// What was written for the releases that had no types for these.
const _byName: DefinedError<"SoldOut", "sku"> = defineError("SoldOut", definition);
const _explicit = defineError<"SoldOut", "{sku} is sold out">("SoldOut", definition);
const _wide: DefinedError<"NoOrder", "id"> = NoOrder;
const _bare: DefinedError = defineError("Bare", { message: "bare", code: 7 });
const _list: ErrorClass<KitError>[] = [defineError("Listed", { message: "{a}" }), SoldOut];
const loose: ErrorDefinition = { message: "loose", code: "LOOSE" };
new (defineError("Loose", loose))({ any: 1 }).code === "ANY";
const generic = <Name extends string, Template extends string>(name: Name, message: Template) =>
  defineError(name, { message, status: 400 });
new (generic("Made", "{a}"))({ a: 1 }).context.a;
class Seasonal extends NoOrder {
  readonly season = "winter";
}
new Seasonal({ id: 1 }, { code: "OTHER" }).with({ status: 410 }).season;

const api = clientFetch({
  errors: [SoldOut, NoOrder],
  fetch: () => toResponse(new SoldOut({ sku: "tea" })),
});
api satisfies typeof fetch;
clientFetch({ fetch, logger: console });
const error: unknown = await api("http://shop/orders").catch((error) => error);
const result = match(error, [SoldOut, NoOrder, NotFoundError], {
  SoldOut: (e) => e.params.sku.toUpperCase(),
  NoOrder: (e) => e.code.length,
  NotFoundError: () => 0,
});
typeOf(result)<string | number>();
typeOf(match(error, [SoldOut], { SoldOut: () => 1 }, () => null))<number | null>();

class Custom extends KitError {
  override name = "Custom";
  readonly attempts = 3;
}
match(error, [SoldOut, Custom, RangeError], {
  SoldOut: (e) => e.params.sku.length,
  Custom: (e: Custom) => e.attempts,
  RangeError: (e) => e.message,
});

function _never() {
  // @ts-expect-error: NoOrder has no case
  match(error, [SoldOut, NoOrder], { SoldOut: () => 1 });
  // @ts-expect-error: nor has it beside a class whose name has no literal type
  match(error, [NoOrder, Custom], { Custom: () => 1 });
  // @ts-expect-error: that case gets another class
  match(error, [SoldOut, NoOrder], { SoldOut: (e) => e.params.id, NoOrder: () => 1 });
}

if (result !== "TEA") throw new Error(`match() gave ${result}`);
console.log("ok: an error arrives with its types");
