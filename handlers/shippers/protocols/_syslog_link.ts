// The stream or the connection that syslog messages are written to.
import { fullMessage } from "../../../errors/chain/full_message.ts";
import { untilAborted, within } from "../../../errors/internal.ts";
import { asLogging } from "../../../internal/record/reporter.ts";
import { abortStream, isStream, writeChunk } from "../../../internal/streams.ts";
import { peek } from "../../../internal/values/peek.ts";
import { Alarm } from "../../_alarm.ts";
import { sendFailure } from "../_transport.ts";

/** A stream, or a socket that has one, as `Deno.connect` and Workers' `connect` give. */
export type Connection = WritableStream<Uint8Array> | { writable: WritableStream<Uint8Array> };

/** How long a connection may take to close. */
const CLOSE_MS = 1000;

/** An open socket keeps a Node process alive, so one that is not used for this long is closed. */
const IDLE_MS = 5000;

export interface Link {
  write(bytes: Uint8Array, signal: AbortSignal): Promise<undefined>;
  close?(): Promise<void>;
}

export function borrowing(stream: WritableStream<Uint8Array>): Link {
  return { write: async (bytes) => void await asLogging(() => writeChunk(stream, bytes)) };
}

export function connecting(
  connect: () => Connection | PromiseLike<Connection>,
  flushTimeout = IDLE_MS,
): Link {
  let open: Connection | undefined;
  const idle = new Alarm(close);
  const streamOf = (connection: Connection) =>
    isStream(connection) ? connection : connection.writable;

  /** Lets go of a connection at once, whatever state it is in. */
  function discard(connection: Connection): void {
    if (open === connection) open = undefined;
    const quietly = (work: () => unknown) => (async () => await work())().catch(() => {});
    quietly(() => abortStream(streamOf(connection)));
    // A stream's abort waits for a write that is stuck, and a socket's own `close` does not.
    if (!isStream(connection)) {
      quietly(() => (peek(connection, "close") as () => void)?.call(connection));
    }
  }

  /** TCP takes one more write after the server has gone, and loses it. Reading tells at once. */
  async function watch(connection: Connection): Promise<void> {
    const readable = peek(connection, "readable") as ReadableStream | undefined;
    if (typeof readable?.getReader !== "function" || readable.locked) return;
    try {
      const reader = readable.getReader();
      (peek(connection, "unref") as () => void)?.call(connection); // a read would hold Deno
      while (!(await reader.read()).done);
    } catch {
      // It is broken, which comes to the same.
    }
    if (open === connection) discard(connection);
  }

  async function close(): Promise<void> {
    const connection = open;
    open = undefined;
    idle.clear();
    if (!connection) return;
    await within({ timeout: CLOSE_MS }, () => streamOf(connection).close()).catch(() => {});
    discard(connection);
  }

  return {
    async write(bytes, signal) {
      let connection = open;
      idle.clear();
      try {
        connection ??= await connect();
        signal.throwIfAborted();
        if (open !== (open = connection)) watch(connection);
        const stream = streamOf(connection);
        await untilAborted(signal, () => writeChunk(stream, bytes));
      } catch (error) {
        if (connection) discard(connection);
        throw sendFailure(fullMessage(error), true);
      }
      idle.set(Math.min(IDLE_MS, flushTimeout), false);
    },
    close,
  };
}
