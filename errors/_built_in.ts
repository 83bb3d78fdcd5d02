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
export function builtInOf({ name, ...fields }: Record<string, unknown>): string | undefined {
  if (typeof name !== "string") return undefined;
  if (builtInClasses().some((type) => type.name === name)) return name;
  // A DOMException has one of the standard's names, such as `AbortError`, and no fields of its own
  // but the place that JavaScriptCore adds. The two names that are left out are more often those of a program's own classes.
  const isDom =
    Object.keys(fields).every((key) => /^(message|stack|cause|line|column|sourceURL)$/.test(key)) &&
    !/^(NotFound|Network)Error$/.test(name) && new DOMException("", name).code !== 0;
  return isDom ? "DOMException" : undefined;
}
