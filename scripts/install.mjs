import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs a command in the project's root, and ends this process if it fails. */
export function run(command, args, options) {
  const result = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (result.error) throw result.error;
  if (result.status !== 0) process.exit(result.status ?? 1);
}

/**
 * Installs the development tools of the package in `folder`, unless the pinned versions are there.
 */
export function install(folder = ".") {
  const cwd = join(root, folder);
  const read = (directory) => JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
  const ready = Object.entries(read(cwd).devDependencies).every(([name, version]) => {
    const directory = join(cwd, "node_modules", name); // an alias is pinned as npm:name@version
    return existsSync(join(directory, "package.json")) &&
      read(directory).version === version.split("@").at(-1);
  });
  if (ready) return;
  // No tool needs its install script, and our own `prepare` would call back into this one.
  // `npm pack --dry-run` passes its flag down, and `npm pack --json` owns standard output.
  run("npm ci --include=dev --ignore-scripts --dry-run=false", [], {
    cwd,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
}
