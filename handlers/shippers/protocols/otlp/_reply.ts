// What an OTLP server says about a batch, in either encoding.
import { parseObject } from "../../../../internal/http/response.ts";
import { peek } from "../../../../internal/values/peek.ts";
import { ByteWriter } from "../../../bytes/_byte_writer.ts";
import type { Reply } from "../../_http.ts";
import type { Receipt } from "../../_transport.ts";
import { readMessage } from "./_wire.ts";

export function readReply({ ok, headers }: Response, { text, chunks }: Reply): Receipt {
  let rejected, warning;
  // Loki's failures are protobuf under another type. No text starts with a status's first tag.
  const isStatus = !ok && ["\x08", "\x12"].includes(text[0]);
  if (isStatus || /protobuf/.test(headers.get("content-type") ?? "")) {
    const body = new ByteWriter();
    for (const chunk of chunks) body.copy(chunk);
    // A success has a partial success in its first field, and a failure is a status. In both of
    // those, the message is the second field.
    let fields = readMessage(body.written());
    if (ok) fields = readMessage(bytesIn(fields.get(1)));
    rejected = fields.get(1);
    warning = new TextDecoder().decode(bytesIn(fields.get(2))) || undefined;
  } else {
    const partial = parseObject(text)?.partialSuccess;
    rejected = peek(partial, "rejectedLogRecords");
    warning = peek(partial, "errorMessage");
  }
  return {
    rejected: Number(rejected) > 0 ? Math.floor(Number(rejected)) : 0, // a 64-bit value may be text
    warning: typeof warning === "string" ? warning : undefined,
  };
}

function bytesIn(field: unknown): Uint8Array {
  return field instanceof Uint8Array ? field : new Uint8Array();
}
