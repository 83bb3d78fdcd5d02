import type { Head, Under } from "../_dotted.ts";

/** The type of each kind of entry. */
export interface EntryTypes {
  /** Text. */
  string: string;
  /** A safe integer. */
  integer: number;
  /** A finite number. */
  number: number;
  /** From the environment also `yes`, `no`, `on`, `off`, `1` and `0`. */
  boolean: boolean;
  /** From the environment, separated by commas or as JSON. So are the other lists. */
  "string[]": readonly string[];
  /** A list of integers. */
  "integer[]": readonly number[];
  /** A list of numbers. */
  "number[]": readonly number[];
  /** A list of booleans. */
  "boolean[]": readonly boolean[];
  /** Any members. From the environment, as JSON. */
  object: Readonly<Record<string, unknown>>;
  /** A list of objects. From the environment, only as JSON. */
  "object[]": readonly Readonly<Record<string, unknown>>[];
}

/** What one setting may be. */
export interface Entry {
  /** Its type. */
  type: keyof EntryTypes;
  /** Its value if none is given. */
  default?: unknown;
  /** The only values that it, or each of its elements, may have. */
  allowed?: readonly (string | number)[];
  /** The least that a number may be. */
  min?: number;
  /** The most that a number may be. */
  max?: number;
  /**
   * What a number counts. It may then also be written with a unit, and is converted.
   * A size has `B`, `kB`, `MB`, `GB` or `TB`, which go by 1,000, or `KiB`, `MiB`, `GiB` or `TiB`, which
   * go by 1,024. A time has `ms`, `s`, `m`, `h` or `d`, or their words: `"1m30s"`, `"2 hours"`.
   */
  unit?: "bytes" | "ms";
  /** Whether it must be given, and must not be empty text. */
  required?: boolean;
  /**
   * Whether its value is kept out of messages, the config's JSON and every log. By default it is, if
   * its name is a sensitive one, such as `mail.apiKey`.
   */
  secret?: boolean;
}

/** Entries by dotted path. */
export type Entries = Readonly<Record<string, Entry>>;

/**
 * An entry that always has a value.
 *
 * @internal
 */
export type Defaulted<Type> = { type: Type; default: unknown };

/** The entries that every config has. */
export interface BuiltInEntries {
  /** The app's name. */
  "app.name": Defaulted<"string">;
  /** Such as `production`. */
  "app.environment": Defaulted<"string">;
  /** Whether clients get whole errors. */
  "app.debug": Defaulted<"boolean">;
  /** The language for readers who ask for none that the catalog has. */
  "app.defaultLanguage": { type: "string" };
  /** The address to listen on. */
  "server.host": Defaulted<"string">;
  /** The port to listen on. */
  "server.port": Defaulted<"integer">;
  /** The server's public name. */
  "server.domain": { type: "string" };
  /** The largest body, in bytes. */
  "server.maxUploadSize": Defaulted<"integer">;
  /** Milliseconds until a request is answered with 504. 0 is no limit. */
  "server.requestTimeout": Defaulted<"integer">;
  /** The URL at which a proxy serves the app. */
  "server.proxyBaseUrl": { type: "string" };
  /** Milliseconds that a client has to send a request's headers. */
  "server.headerTimeout": { type: "integer" };
  /** Milliseconds that a client has to send a whole request. */
  "server.readTimeout": { type: "integer" };
  /** Milliseconds after which a connection that is not used is closed. */
  "server.idleTimeout": { type: "integer" };
  /** Milliseconds that requests in flight get when the server stops. Without it, 10,000. */
  "server.shutdownTimeout": { type: "integer" };
  /** The name of a dialect that `openDatabase` is given. */
  "database.connection": Defaulted<"string">;
  /** The database server's address. */
  "database.host": Defaulted<"string">;
  /** Its port, if not the usual one. */
  "database.port": { type: "integer" };
  /** The database's name, or for SQLite its file. */
  "database.name": { type: "string" };
  /** Whom to connect as. */
  "database.username": { type: "string" };
  /** That user's password. */
  "database.password": { type: "string" };
  /** More options for the driver. */
  "database.options": Defaulted<"object">;
  /** Whether to encrypt, and whether to check the server's certificate and name. */
  "database.tls.mode": Defaulted<"string"> & { allowed: ["off", "require", "verify"] };
  /** The authority to trust, as PEM text. */
  "database.tls.ca": { type: "string" };
  /** The client's certificate, as PEM text. */
  "database.tls.cert": { type: "string" };
  /** The client's key, as PEM text. */
  "database.tls.key": { type: "string" };
  /** The most connections. */
  "database.pool.maxOpen": Defaulted<"integer">;
  /** The most connections that are kept while unused. */
  "database.pool.maxIdle": Defaulted<"integer">;
  /** Milliseconds after which a connection is replaced. 0 is never. */
  "database.pool.maxLifetime": Defaulted<"integer">;
  /** Milliseconds for a query that reads. 0 is no limit. */
  "database.readTimeout": Defaulted<"integer">;
  /** Milliseconds for any other. 0 is no limit. */
  "database.writeTimeout": Defaulted<"integer">;
  /** Whether an update or a delete with no `where` is refused. The default is `true`. */
  "database.requireWhere": Defaulted<"boolean">;
}

/** The `log` section, which is what `loggerOptions` takes. */
export type LogEntries =
  & Record<
    `log.${"name" | "level" | "format" | "time" | "timeZone" | "errors"}`,
    { type: "string" }
  >
  & Record<`log.${"color" | "source"}`, { type: "boolean" }>
  & Record<`log.${"maxDepth" | "maxRecordBytes"}`, { type: "integer" }>
  & Record<"log.redact", { type: "string[]" }>;

/**
 * The value of one entry.
 *
 * @internal
 */
export type ValueOf<E> = E extends { type: infer Type extends keyof EntryTypes } ?
    | (E extends { allowed: readonly (infer Choice)[] }
      ? Type extends `${string}[]` ? readonly Choice[] : Choice
      : EntryTypes[Type])
    | (E extends { default: unknown } | { required: true } ? never : undefined)
  : never;

/** The value at a path: an entry's, or an object for a section such as `server`. */
export type ValueAt<All, Path> = Path extends keyof All ? ValueOf<All[Path]>
  : { readonly [Key in Head<keyof Under<All, Path>> & string]: ValueAt<Under<All, Path>, Key> };

/** The paths of some entries, and of their sections. */
export type PathOf<All, Path = keyof All> = Path extends `${infer First}.${infer Rest}`
  ? First | `${First}.${PathOf<All, Rest>}`
  : Path & string;

/**
 * The paths of the sizes and the times among some entries.
 *
 * @internal
 */
export type PathWithUnit<All> =
  | { [Path in keyof All]: All[Path] extends { unit: string } ? Path : never }[keyof All]
  | Extract<
    keyof (BuiltInEntries & LogEntries),
    `${string}${"Timeout" | "Lifetime" | "Size" | "Bytes"}`
  >;

/** What every config can do, whatever entries of its own it has. */
export interface ConfigOf<All> {
  /**
   * The value at a dotted path. It is frozen, and secrets in it are plain text.
   *
   * @throws {TypeError} If there is no such entry or section.
   */
  get<Path extends PathOf<All>>(path: Path): ValueAt<All, Path>;
  /** Whether an entry, or any entry of a section, has a value, if only its default. */
  has(path: string): boolean;
  /** Changes a size or a time to one with a unit, such as `"10MiB"` or `"30s"`. */
  set(path: PathWithUnit<All>, value: `${number}${string}`): void;
  /**
   * Changes an entry. `undefined` puts its default back.
   *
   * @throws {ConfigurationError} If the value is wrong. Then nothing changes.
   */
  set<Path extends keyof All & string>(path: Path, value: ValueOf<All[Path]> | undefined): void;
  /** Every value, with the secrets masked. It is what a logger writes. */
  toJSON(): Record<string, unknown>;
}

/** Checked settings: the built-in entries, and your own. */
export type Config<Own = Record<never, never>> =
  & ConfigOf<BuiltInEntries & LogEntries>
  & ConfigOf<BuiltInEntries & LogEntries & Own>;

/** Environment variables: `Deno.env`, `process.env`, or a Worker's bindings. */
export type Variables = { get(name: string): unknown } | object;

/** Options for {@linkcode loadConfig}. */
export interface ConfigOptions<Own extends Entries = Entries> {
  /** Entries of your own, by dotted path. They may join a built-in section. */
  entries?: Own;
  /** Where each `${NAME}` in a value comes from. */
  env?: Variables;
  /** The file's name, for messages. */
  name?: string;
}
