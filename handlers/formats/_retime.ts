// The logger's own line with another time at its start, which spares parsing it.
import { isObject } from "../../internal/options/rules.ts";
import { ByteWriter } from "../../log/encoding/_byte_writer.ts";
import type { TakeLine } from "../../log/encoding/_line.ts";
import type { Output } from "../sinks/_output.ts";
import { jsonObject } from "./_json.ts";

const ISO_START = '{"time":"'.length;

/** The buffer is let go when a long record has grown it past this size. */
const MAX_IDLE_BYTES = 1024 * 1024;

export function retimed(output: Output, formatTime: (time: number) => unknown): TakeLine {
  // The start of a line stays in the buffer for as long as the time is written the same.
  const writer = new ByteWriter();
  let last: unknown = NaN;
  let start = 0;
  return (line, { time, level }) => {
    const value = formatTime(time);
    if (value !== last || isObject(value)) {
      const json = jsonObject([["time", value]]);
      writer.restartWith(json === "{}" ? "{" : `${json.slice(0, -1)},`);
      start = writer.length;
      last = value;
    }
    // A year outside 0 to 9999 has a sign, and two more digits.
    const from = ISO_START + (line.bytes[ISO_START] < 0x30 ? 27 : 24) + '",'.length;
    writer.length = start;
    writer.reserve(line.length);
    writer.bytes.set(line.bytes.subarray(from, line.length), start);
    writer.length += line.length - from;
    try {
      output.write(writer, level);
    } finally {
      if (writer.capacity > MAX_IDLE_BYTES) {
        writer.reset();
        last = NaN;
      }
    }
  };
}
