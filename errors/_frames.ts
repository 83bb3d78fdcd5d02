/** A place in a program. */
export interface Frame {
  function?: string;
  file: string;
  line: number;
  column: number;
}

/** Reads one line of a stack: V8's `at fn (file:1:2)`, or the other engines' `fn@file:1:2`. */
export function parseFrame(text: string): Frame | undefined {
  const match = /^\s+at (?:async )?(?:(.*?) \()?(.+):(\d+):(\d+)\)?$/.exec(text) ??
    /^([^@]*)@(.+):(\d+):(\d+)$/.exec(text);
  if (!match) return undefined;
  return { function: match[1] || undefined, file: match[2], line: +match[3], column: +match[4] };
}
