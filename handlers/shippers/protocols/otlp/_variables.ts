// OpenTelemetry's environment variables, read as its specification says. No message quotes a value
// that may hold a credential.
import { MAX_TIMER_MS } from "../../../../errors/internal.ts";
import { show } from "../../../../internal/options.ts";
import { binary } from "../../../../internal/text/encoding.ts";
import { variable } from "../../../_environment.ts";

/** What the variables set. */
export interface Variables {
  isDisabled: boolean;
  /** The whole address, and the variable that it came from. */
  endpoint: { name: string; value: string };
  protocol?: string;
  /** Those for all signals, and then those for logs. Of two with one name, the later counts. */
  headers: [string, string][];
  gzip?: boolean;
  timeout?: number;
  batchSize?: number;
  interval?: number;
  resource: Record<string, string>;
  /** The names of those that ask for a certificate, which `fetch` has no standard way to take. */
  certificates: string[];
  /** A value that cannot be understood is ignored, with a warning. */
  warnings: string[];
}

export function readVariables(env: unknown): Variables {
  const warnings: string[] = [];
  const named = (name: string) => ({ name, value: variable(env, name) });
  /** The variable for logs, or else the one for all signals. */
  function exporter(setting: string) {
    const own = named(`OTEL_EXPORTER_OTLP_LOGS_${setting}`);
    return own.value === undefined ? named(`OTEL_EXPORTER_OTLP_${setting}`) : own;
  }
  function matching({ name, value }: ReturnType<typeof named>, pattern: RegExp, expected: string) {
    if (value === undefined || pattern.test(value)) return value?.toLowerCase();
    warnings.push(`${name} must be ${expected}, not ${show(value)}, so it is ignored`);
  }
  function pairs({ name, value = "" }: ReturnType<typeof named>): [string, string][] {
    try {
      return value.split(",").filter((pair) => pair.trim()).map((pair) => {
        const [, key, text] = /^([^=]+)=(.*)$/s.exec(pair.trim())!;
        return [decodeURIComponent(key.trim()), decodeURIComponent(text.trim())];
      });
    } catch {
      warnings.push(`${name} must be key=value pairs, percent-encoded, so it is ignored`);
      return [];
    }
  }

  function number(setting: ReturnType<typeof named>, pattern = /^\d+$/, expected = "milliseconds") {
    const text = matching(setting, pattern, expected);
    return text === undefined ? undefined : Math.min(Number(text), MAX_TIMER_MS);
  }

  const isOff = matching(named("OTEL_SDK_DISABLED"), /^(true|false)$/i, "true or false") === "true";
  const exporters = matching(
    named("OTEL_LOGS_EXPORTER"),
    /(^|,)\s*(otlp|console|logging|otlp\/stdout|none)\s*(,|$)/i,
    "a list of otlp, console and none",
  )?.split(",").map((name) => name.trim()) ?? ["otlp"];
  const isDisabled = isOff || !exporters.includes("otlp");
  if (variable(env, "OTEL_BLRP_MAX_QUEUE_SIZE") !== undefined) {
    warnings.push("OTEL_BLRP_MAX_QUEUE_SIZE is ignored: the limit is in bytes, as maxBufferBytes");
  }
  const { name, value = "http://localhost:4318" } = exporter("ENDPOINT");
  const url = name.includes("LOGS") ? value : value.replace(/\/?(?=[?#]|$)/, "/v1/logs");
  const timeout = number(exporter("TIMEOUT")) ?? number(named("OTEL_BLRP_EXPORT_TIMEOUT"));
  const compression = matching(exporter("COMPRESSION"), /^(gzip|none)$/i, "gzip or none");
  const service = variable(env, "OTEL_SERVICE_NAME");
  return {
    isDisabled,
    endpoint: { name, value: url },
    protocol: matching(
      exporter("PROTOCOL"),
      /^(grpc|http\/(protobuf|json))$/i,
      "http/protobuf or http/json",
    ),
    // A header's value is bytes, one for each character.
    headers: ["OTEL_EXPORTER_OTLP_HEADERS", "OTEL_EXPORTER_OTLP_LOGS_HEADERS"].map(named).flatMap(
      pairs,
    )
      .map(([key, text]) => [key, binary(new TextEncoder().encode(text))]),
    gzip: compression === "gzip",
    timeout,
    batchSize: number(named("OTEL_BLRP_MAX_EXPORT_BATCH_SIZE"), /^0*[1-9]\d*$/, "a number above 0"),
    interval: number(named("OTEL_BLRP_SCHEDULE_DELAY")),
    resource: {
      ...Object.fromEntries(pairs(named("OTEL_RESOURCE_ATTRIBUTES"))),
      ...service && { "service.name": service },
    },
    certificates: ["CERTIFICATE", "CLIENT_KEY", "CLIENT_CERTIFICATE"].map(exporter)
      .filter(({ value }) => value !== undefined).map(({ name }) => name),
    warnings,
  };
}
