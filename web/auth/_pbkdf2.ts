// PBKDF2-SHA-256 hashes as PHC strings: `$pbkdf2-sha256$i=600000$<salt>$<hash>`.
import { integer, type Rule } from "../../internal/options.ts";
import { binary } from "../../internal/text/encoding.ts";
import { peek } from "../../internal/values/peek.ts";

/** OWASP's figure for PBKDF2-HMAC-SHA256. */
const ITERATIONS = 600_000;
/** The most that Cloudflare Workers allow. */
const WORKERS_ITERATIONS = 100_000;
/** A stored hash must not be able to hold a core for minutes. */
const MAX_ITERATIONS = 10_000_000;

export interface Hash {
  iterations: number;
  salt: Uint8Array<ArrayBuffer>;
  digest: Uint8Array;
}

export async function derive(
  password: string,
  salt: Uint8Array<ArrayBuffer>,
  iterations: number,
  size = 32,
): Promise<Uint8Array> {
  // Keyboards and systems differ in how they compose an accent.
  const bytes = new TextEncoder().encode(password.normalize("NFC"));
  const key = await crypto.subtle.importKey("raw", bytes, "PBKDF2", false, ["deriveBits"]);
  const algorithm = { name: "PBKDF2", hash: "SHA-256", salt, iterations };
  return new Uint8Array(await crypto.subtle.deriveBits(algorithm, key, size * 8));
}

/** Under `wrangler dev` there is no limit, so a hash that works there could fail once deployed. */
export function maxCost(): number {
  const isWorker = typeof navigator === "object" && navigator.userAgent === "Cloudflare-Workers";
  return isWorker ? WORKERS_ITERATIONS : MAX_ITERATIONS;
}

/** The rule for the option `iterations`. */
export function costRule(): Rule {
  return integer(1, maxCost());
}

/** Whether the runtime has refused the usual cost, as hosts that are built on Workers do. */
let isCapped = false;

/** The cost of a new hash, as far as is known before one has been made. */
export function bestCost(): number {
  return Math.min(isCapped ? WORKERS_ITERATIONS : ITERATIONS, maxCost());
}

/** A hash with a new salt: at the cost given, or else at the best that the runtime allows. */
export async function makeHash(password: string, cost?: number): Promise<Hash> {
  const salt = crypto.getRandomValues(new Uint8Array(16));
  const iterations = cost ?? Math.min(ITERATIONS, maxCost());
  try {
    return { iterations, salt, digest: await derive(password, salt, iterations) };
  } catch (error) {
    if (cost !== undefined || peek(error, "name") !== "NotSupportedError") throw error;
    isCapped = true;
    return await makeHash(password, WORKERS_ITERATIONS);
  }
}

export function formatHash({ iterations, salt, digest }: Hash): string {
  const encode = (bytes: Uint8Array) => btoa(binary(bytes)).replaceAll("=", "");
  return `$pbkdf2-sha256$i=${iterations}$${encode(salt)}$${encode(digest)}`;
}

export function parseHash(text: string): Hash | undefined {
  const [, cost, salt, digest] =
    /^\$pbkdf2-sha256\$i=([1-9]\d*)(?:,l=\d+)?\$([a-z\d+/]{4,88})\$([a-z\d+/]{22,88})$/i.exec(
      text,
    ) ??
      [];
  if (!(Number(cost) <= MAX_ITERATIONS) || salt.length % 4 === 1 || digest.length % 4 === 1) {
    return undefined;
  }
  const decode = (base64: string) => Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  return { iterations: Number(cost), salt: decode(salt), digest: decode(digest) };
}
