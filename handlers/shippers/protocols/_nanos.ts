// The nanoseconds within a millisecond, by which Loki tells records apart that are otherwise alike.
import type { ByteWriter } from "../../bytes/_byte_writer.ts";
import type { Stamp } from "../_transport.ts";

/** A stamp as nanoseconds within a millisecond. One from a spool may be another protocol's. */
export function nanosOf(stamp: Stamp): number {
  return typeof stamp === "number" ? Math.abs(Math.trunc(stamp)) % 1_000_000 : 0;
}

/** Sets the last digits of a time that was written with six zeros, and ends before `end`. */
export function setNanos({ bytes }: ByteWriter, end: number, nanos: number): void {
  for (; nanos > 0; nanos = nanos / 10 | 0) bytes[--end] = 0x30 + nanos % 10;
}
