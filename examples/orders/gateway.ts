/**
 * A stand-in for a payment provider. Every first attempt fails, and for order 2 every attempt does.
 * Like many real ones, it repeats the request in its error, credentials and all.
 */
export function flakyGateway(): (request: Request) => Response {
  const tried = new Set<string>();
  return (request) => {
    const { pathname, search } = new URL(request.url);
    const fails = !tried.has(pathname) || pathname === "/charges/2";
    tried.add(pathname);
    if (!fails) return new Response(null, { status: 204 });
    const sent = `POST ${pathname}${search} with ${request.headers.get("authorization")}`;
    return new Response(`bank link is down (${sent})`, { status: 503 });
  };
}
