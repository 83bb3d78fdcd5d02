// In a terminal, Deno stops the program and asks the user whenever it reads something that no flag
// has allowed. This is the one file that looks at `Deno`, to learn beforehand whether it would ask.

interface Permission {
  name: "env" | "sys";
  variable?: string;
  kind?: "hostname";
}

// deno-lint-ignore kit/web-standard-only -- no other API tells whether Deno would prompt
declare const Deno: { permissions?: { querySync?(permission: Permission): { state: string } } };

/** Whether using a permission would show a prompt. One that is denied throws instead. */
export function wouldPrompt(permission: Permission): boolean {
  // deno-lint-ignore kit/web-standard-only -- as above
  const permissions = typeof Deno === "undefined" ? undefined : Deno.permissions;
  return permissions?.querySync?.(permission).state === "prompt";
}

/** Deno lets a program read these without permission, although a query for them says "prompt". */
const ALWAYS_READABLE = ["NO_COLOR", "FORCE_COLOR"];

/** A process's variables, without those that Deno would ask about. */
export function readableEnv(node: { env?: unknown; versions?: { deno?: string } }): unknown {
  if (!node?.versions?.deno || !wouldPrompt({ name: "env" })) return node?.env;
  return readableVariables((name) => Reflect.get(node.env as object, name), () => ({}));
}

/**
 * Deno's variables as an object. If it would ask about listing them, as under `--allow-env=API_TOKEN`,
 * they can be read by name, and the list is empty.
 */
export function readableVariables(get: (name: string) => unknown, list: () => object): object {
  return new Proxy({}, {
    get: (_, variable: string) =>
      ALWAYS_READABLE.includes(variable) || !wouldPrompt({ name: "env", variable })
        ? get(variable)
        : undefined,
    ownKeys: () => wouldPrompt({ name: "env" }) ? [] : Object.keys(list()),
    getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
  });
}
