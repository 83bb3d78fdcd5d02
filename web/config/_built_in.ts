import { MAX_TIMER_MS } from "../../errors/internal.ts";
import { readSettings } from "../../handlers/internal.ts";
import { TAG } from "../../internal/language/tags.ts";
import { problem, type Rule, withMethods } from "../../internal/options.ts";
import type { BuiltInEntries, Entry, LogEntries } from "./types.ts";

export const CONFIG: Rule = /* @__PURE__ */ withMethods("get", "has");

export const DEFAULT_MAX_UPLOAD = 10 * 1024 * 1024;

/** A program may have entries of its own by these names, because not every release had them built in. */
export const REPLACEABLE = /^(server\.(header|read|idle|shutdown)Timeout|database\.requireWhere)$/;

export function builtInEntries(environment = "development"): Record<string, Entry> {
  const text = { type: "string" } as const;
  const port = { type: "integer", min: 0, max: 65535 } as const;
  const duration = { type: "integer", min: 0, max: MAX_TIMER_MS, unit: "ms" } as const;
  const size = { type: "integer", unit: "bytes" } as const;
  return {
    "app.name": { ...text, default: "app" },
    "app.environment": { ...text, default: environment },
    "app.debug": { type: "boolean", default: false },
    "app.defaultLanguage": text,
    "server.host": { ...text, default: "127.0.0.1" },
    "server.port": { ...port, default: 8080 },
    "server.domain": text,
    "server.maxUploadSize": { ...size, min: 0, default: DEFAULT_MAX_UPLOAD },
    "server.requestTimeout": { ...duration, default: 0 },
    "server.proxyBaseUrl": text,
    "server.headerTimeout": duration,
    "server.readTimeout": duration,
    "server.idleTimeout": duration,
    "server.shutdownTimeout": duration,
    "database.connection": { ...text, default: "sqlite" },
    "database.host": { ...text, default: "127.0.0.1" },
    "database.port": { ...port, min: 1 },
    "database.name": text,
    "database.username": text,
    "database.password": { ...text, secret: true },
    "database.options": { type: "object", default: {}, secret: true },
    "database.tls.mode": { ...text, default: "off", allowed: ["off", "require", "verify"] },
    "database.tls.ca": text,
    "database.tls.cert": text,
    "database.tls.key": { ...text, secret: true },
    "database.pool.maxOpen": { type: "integer", min: 1, default: 20 },
    "database.pool.maxIdle": { type: "integer", min: 0, default: 20 },
    "database.pool.maxLifetime": { ...duration, default: 300_000 },
    "database.readTimeout": { ...duration, default: 20_000 },
    "database.writeTimeout": { ...duration, default: 40_000 },
    "database.requireWhere": { type: "boolean", default: true },
    "log.name": text,
    "log.level": text,
    "log.format": text,
    "log.time": text,
    "log.timeZone": text,
    "log.errors": text,
    "log.color": { type: "boolean" },
    "log.source": { type: "boolean" },
    "log.redact": { type: "string[]" },
    "log.maxDepth": { type: "integer" },
    "log.maxRecordBytes": size,
  } satisfies Record<keyof BuiltInEntries | keyof LogEntries, Entry>;
}

/** What is wrong with built-in values that have the right types. */
export function problemsOfBuiltIn(values: ReadonlyMap<string, unknown>): string[] {
  const inLog: string[] = [];
  const settings = [...values].filter(([path]) => path.startsWith("log."));
  readSettings(Object.fromEntries(settings.map(([path, value]) => [path.slice(4), value])), inLog);
  const problems = inLog.map((problem) => `in log, ${problem}`);

  const language = values.get("app.defaultLanguage");
  if (language !== undefined && !TAG.test(language)) {
    problems.push(problem("app.defaultLanguage", TAG, language));
  }
  const base = values.get("server.proxyBaseUrl");
  if (base !== undefined && !isBaseUrl(base as string)) {
    problems.push(
      "server.proxyBaseUrl must be an http or https URL with no user, query or fragment",
    );
  }
  const tls = (name: string) => values.get(`database.tls.${name}`);
  // Nobody should believe that a connection is encrypted, or checked, when it is not.
  if (tls("ca") !== undefined && tls("mode") !== "verify") {
    problems.push('database.tls.ca is used only if database.tls.mode is "verify"');
  }
  if ((tls("cert") === undefined) !== (tls("key") === undefined)) {
    problems.push("database.tls.cert and database.tls.key go together");
  } else if (tls("cert") !== undefined && tls("mode") === "off") {
    problems.push('database.tls.cert is not used while database.tls.mode is "off"');
  }
  return problems;
}

function isBaseUrl(text: string): boolean {
  try {
    return /^https?:\/\/[^\s?#@]+$/i.test(text) && !!new URL(text);
  } catch {
    return false;
  }
}
