// The credentials that a call has sent. A server may quote one back, where no rule would know it.
import { Copies, secretsUnderKey } from "../../../internal/secrets/copies.ts";
import { forExit } from "../../../internal/secrets/exits.ts";
import { isSafeToHide } from "../../../internal/secrets/found_values.ts";
import { type Find, LOOKAHEAD } from "../../../internal/secrets/mask.ts";

/** What finds them again. A body is searched if it is a text or a form. */
export function sentSecrets(url: string, headers: Headers, body: unknown): Find {
  const { judge, inKey } = forExit();
  const found: string[] = [];
  const search = (text: string) => {
    for (const [start, end] of inKey(text.slice(0, LOOKAHEAD)) ?? []) {
      const value = text.slice(start, end);
      found.push(value, new URLSearchParams(`=${value}`).get("")!);
    }
  };
  search(url);
  if (typeof body === "string") search(body);
  const form = body instanceof URLSearchParams || body instanceof FormData ? body : [];
  for (const [name, value] of [...headers, ...form]) {
    if (typeof value !== "string") continue;
    if (!judge(name)?.(value)) search(value);
    else if (!/authorization$/i.test(name)) found.push(value, value.replace(/^Bearer +/i, ""));
    // A scheme, such as `Bearer` or `Bot`, is no secret.
    else found.push(value.replace(/^[\w-]+ +/, ""), ...basicParts(value));
  }
  const copies = new Copies();
  for (const value of found.filter(isSafeToHide)) {
    copies.addNamed([value, ...secretsUnderKey(value, judge)]); // which has each cookie by itself
  }
  return copies.beside(() => undefined, false);
}

/** The password of `Basic`. Where there is none, the user's name is the key. */
function basicParts(header: string): string[] {
  try {
    const [, user, password] = /^([^:]*):(.*)/s.exec(atob(/^Basic +(\S+)$/i.exec(header)![1]))!;
    return [password.length > 3 ? password : user];
  } catch {
    return []; // another scheme
  }
}
