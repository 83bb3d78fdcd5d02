/**
 * A stand-in for a payment provider. Every first attempt fails, and for order 2 every attempt does.
 */
export function flakyGateway(): (request: Request) => Response {
  const tried = new Set<string>();
  return (request) => {
    const { pathname } = new URL(request.url);
    const fails = !tried.has(pathname) || pathname === "/charges/2";
    tried.add(pathname);
    return fails
      ? new Response("bank link is down", { status: 503 })
      : new Response(null, { status: 204 });
  };
}
