/** A client's id is kept only if it is short and safe in a header, a log line and a query. */
export function requestIdOf(id: unknown): string | undefined {
  return typeof id === "string" && /^[\w.:=+/@-]{1,128}$/.test(id) ? id : undefined;
}
