// Where the other runtimes are, and how source is bundled for them. Importing this installs them.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { install, root } from "./install.mjs";

install();
install("scripts/runtimes");
const modules = join(root, "scripts/runtimes/node_modules");

/** Loads one of the packages in scripts/runtimes. */
export const requireTool = createRequire(join(modules, "tool.js"));

/** Loads one of those in scripts/cloudflare, which `test:cloudflare` installs. */
export const requireCloudflare = createRequire(join(root, "scripts/cloudflare/tool.js"));

/** The path of a file in scripts/runtimes' packages. */
export const toolPath = (path) => join(modules, path);

// Their install scripts are not run, so each binary is taken from its platform's package.
function binary(scope, folder, name) {
  const [platform] = readdirSync(scope).sort();
  return join(scope, platform, folder, name + (process.platform === "win32" ? ".exe" : ""));
}
export const bun = binary(toolPath("@oven"), "bin", "bun");
export const workerd = binary(toolPath("@cloudflare"), "bin", "workerd");

/** An older workerd, which is installed only when it is asked for, and the last date that it knows. */
export function oldWorkerd() {
  install("scripts/old_workerd");
  const modules = join(root, "scripts/old_workerd/node_modules");
  const { version } = JSON.parse(readFileSync(join(modules, "workerd/package.json"), "utf8"));
  const lastDate = /(\d{4})(\d\d)(\d\d)/.exec(version).slice(1).join("-");
  return { path: binary(join(modules, "@cloudflare"), "bin", "workerd"), lastDate };
}

/** Deno, which is installed only when it is asked for. */
export function deno() {
  install("scripts/deno");
  return binary(join(root, "scripts/deno/node_modules/@deno"), "", "deno");
}

/**
 * Bundles with esbuild, with `@scope/kit` taken from the source. It gives the text, unless it
 * writes.
 */
export async function bundle(options) {
  const { build } = await import("esbuild");
  const { exports } = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
  const source = {
    name: "source",
    setup: (build) =>
      build.onResolve({ filter: /^@scope\/kit/ }, ({ path }) => ({
        path: join(root, exports[path.replace("@scope/kit", ".")]),
        sideEffects: false,
      })),
  };
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    logLevel: "error",
    write: false,
    ...options,
    plugins: options.plugins ?? [source],
  });
  return outputFiles?.[0].text;
}
