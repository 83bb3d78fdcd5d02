// How a process shows the others in a spool's folder that it is alive. A pid cannot, because two
// containers may have the same one, and a file system need have no locks.
//
// A lease is an empty file, `<owner>.<time>.lease`. Its owner renews it by making a new one and
// deleting the old. Another process ends a stale lease by deleting it, before it takes over the
// owner's files. Only one of the two can delete that file, so both know who has them.
import { steadyNow } from "../../../internal/time.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { FileSystem } from "../../sinks/file_options.ts";

export const RENEW_MS = 250;

const STALE_MS = 2000;

/**
 * Whether a lease may be ended, given for how long it has been seen not to change. The time in its
 * name only shortens that wait, because the machine's clock may have been set.
 */
export function isStale(time: number, unchangedMs: number): boolean {
  return unchangedMs >= (Math.abs(Date.now() - time) > STALE_MS ? 2 * RENEW_MS : STALE_MS);
}

export interface LeaseFile {
  name: string;
  owner: string;
  time: number;
  /** Whether its owner has the files of those that are gone. One process at a time does. */
  isHeir: boolean;
}

export function leaseNamed(name: string): LeaseFile | undefined {
  const match = /^([\da-f]{16})\.(\d+)\.(lease|heir)$/.exec(name);
  if (!match) return undefined;
  return { name, owner: match[1], time: Number(match[2]), isHeir: match[3] === "heir" };
}

/** Deletes a file. False if it was gone already. */
export function remove(fs: FileSystem, path: string): boolean {
  try {
    fs.unlinkSync(path);
    return true;
  } catch (error) {
    if (peek(error, "code") === "ENOENT") return false;
    throw error;
  }
}

/** What a renewal found: all is well; another process has the files; somebody has cleared the folder. */
export type Standing = "held" | "ended" | "cleared";

/** This process's own lease. It has one only while it has files. */
export class Lease {
  /** In the names of the lease and of the files that are written under it. */
  owner = "";
  isHeir = false;
  /** False after a renewal has failed. The files may then be taken at any moment, unnoticed. */
  isSure = false;
  readonly #fs: FileSystem;
  readonly #dir: string;
  #file: { path: string; time: number; madeAt: number } | undefined;
  #triedAt = 0;

  constructor(fs: FileSystem, dir: string) {
    this.#fs = fs;
    this.#dir = dir;
  }

  get isDue(): boolean {
    return steadyNow() - this.#triedAt >= RENEW_MS;
  }

  /** Takes or renews the lease. Throws if the disk fails. */
  renew(): Standing {
    const [fs, old] = [this.#fs, this.#file];
    const madeAt = this.#triedAt = steadyNow();
    this.isSure = false;
    this.owner ||= Array.from(
      crypto.getRandomValues(new Uint8Array(8)),
      (byte) => byte.toString(16).padStart(2, "0"),
    ).join("");
    let time = Date.now();
    if (time === old?.time) time++;
    const path = `${this.#dir}/${this.owner}.${time}.${this.isHeir ? "heir" : "lease"}`;
    fs.mkdirSync(this.#dir, { recursive: true });
    fs.closeSync(fs.openSync(path, "a"));
    const isGone = old !== undefined && !remove(fs, old.path);
    this.#file = { path, time, madeAt };
    this.isSure = true;
    // No process ends a lease that is fresh, so one that vanishes then has handed nothing over.
    return !isGone ? "held" : isStale(old.time, steadyNow() - old.madeAt) ? "ended" : "cleared";
  }

  /** Gives it up. The next one has another owner, so no file that is left counts as that one's. */
  release(): void {
    const file = this.#file;
    this.#file = undefined;
    this.owner = "";
    this.isHeir = this.isSure = false;
    if (file) remove(this.#fs, file.path);
  }
}
