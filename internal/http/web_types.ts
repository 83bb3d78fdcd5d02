// Types that only TypeScript's `dom` library names. A program for Node is compiled without it.

/** @internal */
export type HeadersInit = NonNullable<ConstructorParameters<typeof Headers>[0]>;

/** @internal */
export type CryptoKey = Parameters<typeof crypto.subtle.sign>[1];

/** @internal */
export type JsonWebKey =
  & {
    [
      Name in
        | "alg"
        | "crv"
        | "kty"
        | "use"
        | "d"
        | "dp"
        | "dq"
        | "e"
        | "k"
        | "n"
        | "p"
        | "q"
        | "qi"
        | "x"
        | "y"
    ]?: string;
  }
  & { ext?: boolean; key_ops?: string[]; oth?: { d?: string; r?: string; t?: string }[] };
