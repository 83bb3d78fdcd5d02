// The built-in error classes, which a serialized error shows only by its name.

export function builtInClasses(): { name: string }[] {
  return [
    TypeError,
    RangeError,
    SyntaxError,
    ReferenceError,
    EvalError,
    URIError,
    AggregateError,
    ...typeof SuppressedError === "function" ? [SuppressedError] : [],
    DOMException,
  ];
}

/** The name of the built-in class that a serialized error was of, if any. */
export function builtInOf({ name, code, ...fields }: Record<string, unknown>): string | undefined {
  if (typeof name !== "string") return undefined;
  if (builtInClasses().some((type) => type.name === name)) return name;
  // A DOMException has one of the standard's names, such as `AbortError`. The two that are left out
  // are more often the names of a program's own classes.
  const standardCode = /^(NotFound|Network)Error$/.test(name) ? 0 : new DOMException("", name).code;
  // It has no fields of its own, but for its code on Workers and its place on JavaScriptCore.
  const isDom = standardCode !== 0 && (code ?? standardCode) === standardCode &&
    Object.keys(fields).every((key) => /^(message|stack|cause|line|column|sourceURL)$/.test(key));
  return isDom ? "DOMException" : undefined;
}
