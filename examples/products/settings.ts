import { parseEnv, readConfig } from "@scope/kit/web/config";
import { existsSync, readFileSync } from "node:fs";

const here = (name: string) => new URL(name, import.meta.url);

/** Variables come from `given`, and else from a `.env` file in this folder, if there is one. */
export function readSettings(given: Record<string, string | undefined>, defaults = {}) {
  const file = existsSync(here(".env")) ? readFileSync(here(".env")) : "";
  const env: typeof given = { ...defaults, ...parseEnv(file, { env: given }) };
  return readConfig((name) => readFileSync(here(name)), {
    env,
    environment: env.APP_ENV,
    entries: {
      "auth.secret": { type: "string", required: true, secret: true },
      "auth.adminPassword": { type: "string", required: true, secret: true },
      "shop.origins": { type: "string[]", default: [] },
    },
  });
}

export type Settings = Awaited<ReturnType<typeof readSettings>>;
