// What a spool's folder holds, and which of it this process takes over.
import { steadyNow } from "../../../internal/time.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { FileSystem } from "../../sinks/file_options.ts";
import { isStale, type Lease, type LeaseFile, leaseNamed, remove } from "./_lease.ts";
import { sizeOf } from "./_spool_file.ts";

/** A number that gives the order, and from version 2 on the owner of the lease that it was written under. */
const FILE_NAME = /^(\d{12})(?:-([\da-f]{16}))?\.spool$/;

/** How many files are measured in one look, so that a folder of thousands stalls nothing. */
const MAX_MEASURED = 300;

export class Folder {
  /** The size of all its files, as far as it is known. */
  bytes = 0;
  /** Whether files may soon fall to this process: their owner may have been killed just before. */
  isUndecided = false;
  readonly #fs: FileSystem;
  readonly #dir: string;
  readonly #lease: Lease;
  /** Each file's owner by its name, oldest first. */
  #files = new Map<string, string | undefined>();
  /** Those of other processes, each with the time at which it was first seen. */
  #leases: (LeaseFile & { seenAt: number })[] = [];
  #firstLookAt: number | undefined;
  #lastNumber = 0;
  readonly #sizes = new Map<string, { bytes: number; mayGrow: boolean }>();

  constructor(fs: FileSystem, dir: string, lease: Lease) {
    this.#fs = fs;
    this.#dir = dir;
    this.#lease = lease;
  }

  nextName(): string {
    return `${`${++this.#lastNumber}`.padStart(12, "0")}-${this.#lease.owner}.spool`;
  }

  setSize(name: string, bytes: number, mayGrow = false): void {
    this.bytes += bytes - (this.#sizes.get(name)?.bytes ?? 0);
    this.#sizes.set(name, { bytes, mayGrow });
  }

  /** Lists the folder, and measures what is new or may have grown. */
  look(): void {
    this.#list();
    for (const name of this.#sizes.keys()) {
      if (this.#files.has(name)) continue;
      this.setSize(name, 0);
      this.#sizes.delete(name);
    }
    const newest = new Map(Array.from(this.#files, ([name, owner]) => [owner, name]));
    const growing = this.#leases.map(({ owner }) => newest.get(owner));
    const unknown = [...this.#files.keys()].filter((name) =>
      this.#sizes.get(name)?.mayGrow ?? true
    );
    for (const name of unknown.slice(0, MAX_MEASURED)) {
      try {
        this.setSize(name, sizeOf(this.#fs, `${this.#dir}/${name}`), growing.includes(name));
      } catch {
        // It is reported when the file is read.
      }
    }
  }

  /**
   * Looks, ends the stale leases, and returns the files that this process has inherited.
   *
   * @param isKnown Whether it has a file already, or will not have it.
   * @param apply Renews its lease as the heir's, or as an ordinary one again.
   */
  inherit(isKnown: (name: string) => boolean, apply: (isHeir: boolean) => void): string[] {
    this.isUndecided = false;
    this.look();
    const stale = this.#leases.filter(({ time, seenAt }) => isStale(time, steadyNow() - seenAt));
    for (const { name } of stale) remove(this.#fs, `${this.#dir}/${name}`);
    if (stale.length > 0) this.#list();
    this.isUndecided = this.#leases.some(({ seenAt }) => seenAt === this.#firstLookAt);
    const orphans = new Set(this.#orphans().filter((name) => !isKnown(name)));
    if (orphans.size === 0 || this.#hasOtherHeir()) return [];
    // Of two that apply and then list, at least one sees the other. The second listing also guards
    // against the first having missed a lease just as it was renewed.
    const wasHeir = this.#lease.isHeir;
    apply(true);
    this.#list();
    if (!this.#hasOtherHeir()) return this.#orphans().filter((name) => orphans.has(name));
    if (!wasHeir) apply(false);
    this.isUndecided = true;
    return [];
  }

  #hasOtherHeir(): boolean {
    return this.#leases.some(({ isHeir }) => isHeir);
  }

  #orphans(): string[] {
    const living = new Set([this.#lease.owner, ...this.#leases.map(({ owner }) => owner)]);
    return [...this.#files].filter(([, owner]) => !living.has(owner!)).map(([name]) => name);
  }

  #list(): void {
    const names = this.#names().sort();
    const now = steadyNow();
    const seen = new Map(this.#leases.map(({ name, seenAt }) => [name, seenAt]));
    this.#firstLookAt ??= now;
    [this.#files, this.#leases] = [new Map(), []];
    for (const name of names) {
      const [, number, owner] = FILE_NAME.exec(name) ?? [];
      if (number) {
        this.#files.set(name, owner);
        this.#lastNumber = Math.max(this.#lastNumber, Number(number));
      }
      const lease = leaseNamed(name);
      if (lease && lease.owner !== this.#lease.owner) {
        this.#leases.push({ ...lease, seenAt: seen.get(name) ?? now });
      }
    }
  }

  #names(): string[] {
    try {
      return [...this.#fs.readdirSync!(this.#dir)];
    } catch (error) {
      if (peek(error, "code") === "ENOENT") return [];
      throw error;
    }
  }
}
