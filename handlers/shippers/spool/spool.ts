import { integer, problemsOf, refuse, withMethods } from "../../../internal/options.ts";
import { OPEN_SPOOL, type OpensSpool } from "../engine/_backlog.ts";
import type { Spool, SpoolOptions } from "../options.ts";
import { SpoolBacklog } from "./_spool_backlog.ts";

const FS = /* @__PURE__ */ withMethods(
  "openSync",
  "closeSync",
  "writeSync",
  "readSync",
  "fstatSync",
  "unlinkSync",
  "mkdirSync",
  "readdirSync",
);

/**
 * Makes the value of a shipper's `spool` option. Each record is then written to disk before it is
 * sent, and deleted when it is delivered or dropped. What one process leaves behind, even after
 * `kill -9`, is sent by another that shares the folder, or by the next to start.
 *
 * If a process dies, freezes or cannot reach the disk for two seconds, another process takes over
 * its records. They then leave the first shipper's counters, and enter the second's as it reads
 * them. A record may be sent twice if a failing disk keeps its delivery from being noted.
 *
 * @example
 * ```ts ignore
 * import fs from "node:fs";
 * import { otlpHandler, spool } from "@scope/kit/handlers";
 *
 * otlpHandler({ url: "http://localhost:4318", spool: spool({ fs, dir: "spool/otlp" }) });
 * ```
 */
export function spool(options: SpoolOptions): Spool {
  refuse("create spool", [
    ...(["fs", "dir"] as const).filter((name) => options?.[name] === undefined)
      .map((name) => `${name} is missing`),
    ...problemsOf(options, {
      fs: FS,
      dir: { expected: "a folder's path", test: (dir) => typeof dir === "string" && dir !== "" },
      maxBytes: integer(1),
    }),
  ]);
  const { fs, dir, maxBytes = 2 ** 28 } = options;
  let isTaken = false;
  const made: Spool & OpensSpool = {
    dir,
    [OPEN_SPOOL](backlog) {
      if (isTaken) refuse("use spool", ["another shipper has it, and each needs its own folder"]);
      isTaken = true;
      return new SpoolBacklog(backlog, { fs, dir, maxBytes });
    },
  };
  return made;
}
