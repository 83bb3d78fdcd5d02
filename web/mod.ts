/**
 * A REST layer on [Hono](https://hono.dev), in which errors, logs, validation, language and
 * authentication fit together. The pieces also work one by one in an existing Hono app.
 *
 * ```ts
 * import { createApp, rules, validate } from "@scope/kit/web";
 *
 * const product = rules({ name: ["required", "string", "between:3,50"] });
 * export default createApp()
 *   .post("/products", validate("body", product), (c) => c.json(c.req.valid("json"), 201));
 * ```
 *
 * @module
 */

export * from "./app/answers/answer_problems.ts";
export * from "./app/client_address.ts";
export * from "./app/controller.ts";
export { type AppMembers, type AppOptions, createApp } from "./app/create_app.ts";
export * from "./app/env.ts";
export * from "./app/log_requests.ts";
export { type Action, type Actions, resource, type ResourceOptions } from "./app/resource.ts";
export { statusHandlers } from "./app/answers/status_handlers.ts";
export * from "./app/answers/status_types.ts";
export * from "./auth/basic_auth.ts";
export * from "./auth/hash_password.ts";
export * from "./auth/jwt_auth.ts";
export * from "./auth/user.ts";
export * from "./auth/verify_password.ts";
export * from "./middleware/body_limit.ts";
export { detectLanguage, type DetectLanguageOptions } from "./middleware/detect_language.ts";
export * from "./middleware/maintenance.ts";
export * from "./middleware/refuse_unknown_fields.ts";
export * from "./middleware/trim_strings.ts";
export { listOf } from "./openapi/list_of.ts";
export * from "./openapi/open_api.ts";
export { pageOf } from "./openapi/page_of.ts";
export { responds } from "./openapi/responds.ts";
export type { RespondsOptions } from "./openapi/_descriptions.ts";
export * from "./server/serve.ts";
export * from "./validation/rules/rules.ts";
export type { BuiltInRule, CustomRule, FieldsOf, RuleSet } from "./validation/rules/types.ts";
export * from "./validation/standard_schema.ts";
export { type InvalidField, validate } from "./validation/validate.ts";
