/**
 * Where records go: formats and their sinks, wrappers, shippers and bridges. Also
 * {@linkcode wrapFetch}, which logs each request and answers what its handler throws.
 *
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { jsonHandler, wrapFetch } from "@scope/kit/handlers";
 *
 * const logger = createLogger({ handler: jsonHandler(Deno.stdout) });
 * export default { fetch: wrapFetch(() => new Response("ok"), { logger }) };
 * ```
 *
 * @module
 */

export * from "./bridges/as_pino.ts";
export * from "./bridges/capture_console.ts";
export { consoleHandler } from "./bridges/console_handler.ts";
export * from "./bridges/log_stream.ts";
export * from "./bridges/pino_handler.ts";
export * from "./bridges/winston_handler.ts";
export * from "./formats/cloud/ecs_handler.ts";
export * from "./formats/cloud/google_cloud_handler.ts";
export * from "./formats/json_handler.ts";
export * from "./formats/logfmt_handler.ts";
export * from "./formats/options.ts";
export * from "./formats/pretty_handler.ts";
export * from "./formats/text_handler.ts";
export * from "./logger_options.ts";
export * from "./memory_handler.ts";
export { prettyLines, type PrettyLinesOptions } from "./reader/pretty_lines.ts";
export type {
  HttpShipperOptions,
  Shipper,
  ShipperOptions,
  Spool,
  SpoolOptions,
} from "./shippers/options.ts";
export type { Connection } from "./shippers/protocols/_syslog_link.ts";
export * from "./shippers/protocols/http_handler.ts";
export * from "./shippers/protocols/loki_handler.ts";
export * from "./shippers/protocols/otlp/otlp_handler.ts";
export * from "./shippers/protocols/sentry_handler.ts";
export * from "./shippers/protocols/syslog_handler.ts";
export * from "./shippers/protocols/victoria_logs_handler.ts";
export * from "./shippers/spool/spool.ts";
export * from "./sinks/file_options.ts";
export * from "./sinks/file_sink.ts";
export * from "./sinks/sink.ts";
export * from "./test_handler.ts";
export * from "./wrappers/buffered.ts";
export * from "./wrappers/dedupe.ts";
export * from "./wrappers/discard.ts";
export * from "./wrappers/failover.ts";
export * from "./wrappers/fanout.ts";
export * from "./wrappers/rate_limit.ts";
export * from "./wrappers/sample.ts";
export * from "./wrappers/wrapper.ts";

export * from "./requests/annotate.ts";
export * from "./requests/client/client_fetch.ts";
export * from "./requests/current_ids.ts";
export * from "./requests/fetch/wrap_fetch.ts";
export * from "./requests/job.ts";
export * from "./requests/node/answer_node_problems.ts";
export * from "./requests/node/log_node_requests.ts";
export * from "./requests/node/types.ts";
export * from "./requests/options.ts";
export * from "./requests/request_logger.ts";
export * from "./requests/worker_types.ts";

export * from "./hosts/options.ts";
export * from "./hosts/page/receive_logs.ts";
export * from "./hosts/run_job.ts";
export * from "./hosts/setup.ts";
export * from "./hosts/worker/each_message.ts";
export * from "./hosts/worker/options.ts";
export * from "./hosts/worker/with_ids.ts";
export * from "./hosts/worker/wrap_class.ts";
export * from "./hosts/worker/wrap_worker.ts";
