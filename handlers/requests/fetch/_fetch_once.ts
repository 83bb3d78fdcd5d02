// Deno's `fetch` sends a request again by itself if a connection that it has used before drops, even
// a POST that the server has carried out. It cannot if the body is a `Blob`, or the connection new.

// deno-lint-ignore kit/web-standard-only -- no standard option asks for a new connection
declare const Deno: { createHttpClient(options: object): { close(): void } };

/** The runtime's `fetch`, for a call that must not be sent twice, and whose body is no stream. */
export async function fetchOnce(
  input: string | URL | Request,
  init?: RequestInit,
): Promise<Response> {
  // deno-lint-ignore kit/web-standard-only -- as above
  const deno = typeof Deno === "undefined" ? undefined : Deno;
  if (!deno || init?.body instanceof Blob || init?.body instanceof FormData) {
    return fetch(input, init);
  }
  const request = new Request(input, init);
  const [body, headers] = [await request.blob(), request.headers];
  if (body.size > 0) return fetch(input, { ...init, headers, body: body.slice() });
  // An empty `Blob` would go in chunks, which some servers refuse.
  const client = deno.createHttpClient({});
  try {
    return await fetch(input, { client, ...init, headers, body: new Uint8Array() } as RequestInit);
  } finally {
    client.close();
  }
}
