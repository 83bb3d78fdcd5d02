// Reads the stack text of V8, JavaScriptCore and SpiderMonkey, in linear time.

/** A place in a program. */
export interface Frame {
  /** The function's name, if it has one. */
  function?: string;
  /** A URL or a path, as the engine wrote it. */
  file: string;
  /** Counted from 1. */
  line: number;
  /** Counted from 1, or 0 if the engine gave none. */
  column: number;
}

/** A stack's lines, without the name and message that V8 starts it with. */
export function stackLines(stack: string, name: string, message: string): string[] {
  const colon = stack.indexOf(": ");
  const header = message === "" ? name : `${stack.slice(0, colon)}: ${message}`;
  const repeats = stack.startsWith(header) && /^(\r?\n|$)/.test(stack.slice(header.length)) &&
    !stack.slice(0, message ? colon : 0).includes("\n");
  return (repeats ? stack.slice(header.length) : stack).split("\n").map((line) => line.trim())
    .filter(Boolean);
}

/** The lines that name a place. Where some are V8's, the others are part of a message. */
export function parseFrames(lines: string[]): Frame[] {
  const v8 = lines.filter((line) => line.startsWith("at "));
  return (v8.length > 0 ? v8.map(parseV8) : lines.map(parseOther)).filter((frame) => !!frame);
}

/** `at fn (file:1:2)` or `at file:1:2`. A path may have brackets too, but a name does not. */
function parseV8(line: string): Frame | undefined {
  const text = line.replace(/^at (async )?/, "");
  const open = text.endsWith(")") ? text.indexOf(" (") : -1;
  if (open < 0) return frameAt(text, "");
  let place = text.slice(open + 2, -1);
  if (place.startsWith("eval at ")) {
    // `eval at fn (file:1:2), <anonymous>:3:4`: only the call of `eval` is in a file.
    const end = place.indexOf(")", place.search(/:\d+\)+, /));
    place = place.slice(place.indexOf(" (", place.lastIndexOf("eval at ", end)) + 2, end);
  }
  return frameAt(place, text.slice(0, open));
}

/**
 * `fn@file:1:2`, where SpiderMonkey may put `async*` before the name. A URL may have an `@` too.
 */
function parseOther(line: string): Frame | undefined {
  const isPlace = /^([\w+.-]+:)?[/\\](?!<)/.test(line); // JavaScriptCore, for a nameless function
  const at = isPlace ? -1 : line.indexOf("@");
  if (at < 0 && !isPlace) return undefined;
  const name = line.slice(0, Math.max(0, at));
  const place = line.slice(at + 1).replace(/ line (\d+) > .*/, ":$1");
  return frameAt(place, name.slice(name.lastIndexOf("*") + 1).replace(/^async /, ""));
}

function frameAt(place: string, name: string): Frame | undefined {
  const match = /:(\d+)(?::(\d+))?$/.exec(place);
  if (!match || match.index === 0) return undefined;
  return {
    ...!/^(|<anonymous>|(global|module|eval) code)$/.test(name) && { function: name },
    file: place.slice(0, match.index),
    line: Number(match[1]),
    column: Number(match[2] ?? 0),
  };
}

/** Goes around a function's last call, so that JavaScriptCore keeps the frame for `hideFrame`. */
export function keepingFrame<T>(result: T): T {
  return result;
}

/** Runs something while the engine records no frames, where it can be told not to. */
export function withoutFrames<E>(make: () => E): E {
  const limit = Reflect.get(Error, "stackTraceLimit");
  const limited = limit !== undefined && Reflect.set(Error, "stackTraceLimit", undefined);
  try {
    return make();
  } finally {
    if (limited) Reflect.set(Error, "stackTraceLimit", limit);
  }
}
