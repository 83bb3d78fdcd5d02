/** Whether a response's type says that its body is a long-lived feed. */
export function isFeed(response: Response): boolean {
  return /^(text\/event-stream|application\/(x-)?ndjson)\b/i.test(
    response.headers.get("content-type") ?? "",
  );
}

/** How a body ended, if not normally. */
export type Ending = { aborted: true } | { error: unknown } | undefined;

/**
 * The same bytes, read only as fast as the client takes them. `onEnd` may be called more than once.
 */
export function watchBody(
  body: ReadableStream<Uint8Array>,
  onEnd: (ending: Ending) => void,
): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let cancelled = false;
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await reader.read();
        if (cancelled) return;
        if (!done) return controller.enqueue(value);
        onEnd(undefined);
        controller.close();
      } catch (error) {
        onEnd({ error });
        controller.error(error);
      }
    },
    cancel(reason) {
      cancelled = true;
      onEnd({ aborted: true });
      return reader.cancel(reason);
    },
  }, { highWaterMark: 0 });
}
