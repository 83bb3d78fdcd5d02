import {
  integer,
  oneOf,
  problem,
  problemsOf,
  refuse,
  type Rule,
  withMethods,
} from "../../internal/options.ts";
import { DISPOSE } from "../../log/internal.ts";
import type { Usable } from "../../log/types.ts";
import { LogFile } from "./_log_file.ts";
import { RELEASE } from "./_sync_output.ts";
import type { FileSinkOptions } from "./file_options.ts";
import type { SyncSink } from "./sink.ts";

/** A sink that appends to a file. Closing its handler closes the file too. */
export interface FileSink extends SyncSink, Usable {
  /** Closes the file. A later record opens it again. */
  close(): void;
}

const FS: Rule = /* @__PURE__ */ withMethods(
  "openSync",
  "closeSync",
  "writeSync",
  "readSync",
  "fstatSync",
  "ftruncateSync",
  "existsSync",
  "renameSync",
  "unlinkSync",
  "mkdirSync",
);

/**
 * Makes a sink that appends each record to a file at once, so that a killed process loses none. The
 * file and its folder are made at the first record. Several processes may write to one path, and
 * if the file is moved or deleted, the next record goes to a new one.
 *
 * A record is never split between files, so one that is larger than `maxBytes` gets a file to
 * itself. On a full disk, the part of a record that was written is taken back.
 *
 * If rotating fails, that goes to `onError` and the file grows. A record that a full disk loses is
 * counted in `dropped`, and a line that a crash left unfinished is ended before the next. A loop that
 * does nothing but log notices a moved file within 64 records. Processes take turns to rotate, by a
 * short-lived `path.lock`.
 *
 * @example
 * ```ts
 * import fs from "node:fs";
 * import { createLogger } from "@scope/kit/log";
 * import { fileSink, jsonHandler } from "@scope/kit/handlers";
 *
 * const sink = fileSink("logs/app.log", { fs, maxBytes: 10_000_000, keep: 5 });
 * await using log = createLogger({ handler: jsonHandler(sink) });
 * ```
 *
 * @throws {TypeError} If options are wrong.
 */
export function fileSink(path: string, options: FileSinkOptions): FileSink {
  refuse("create file sink", [
    ...typeof path === "string" && path !== ""
      ? []
      : [problem("path", { expected: "a file's path", test: () => false }, path)],
    ...problemsOf({ ...options, fs: options?.fs ?? null }, {
      fs: FS,
      maxBytes: integer(1),
      every: oneOf(["day", "hour"]),
      keep: integer(0),
    }),
    ...options?.every && options.fs && !options.fs.readdirSync
      ? ["every needs an fs with readdirSync()"]
      : [],
  ]);
  const file = new LogFile(path, options);
  const close = () => file.close();
  return Object.assign({
    writeSync: (bytes: Uint8Array) => file.append(bytes),
    close,
    [DISPOSE]: close,
  }, {
    [RELEASE]: close,
  });
}
