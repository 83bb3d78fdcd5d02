// Which of a user's fields Elasticsearch would refuse in an index that is mapped to ECS. It reads a
// dotted key as nested, and refuses a whole document for a value where it expects an object, for an
// object where it expects a value, or for a key that comes twice.
import { isObject, OBJECT } from "../../../internal/options/rules.ts";
import { KeyCache } from "../../../internal/record/key_cache.ts";
import { memoize } from "../../../internal/text/memoize.ts";
import { put } from "../../../internal/values/markers.ts";
import type { Fields } from "../../../log/types.ts";

const PEER = "as geo nat user";

/** ECS's top-level objects, each with the objects that it has inside. */
const OBJECTS: Record<string, string> = {
  agent: "build",
  client: PEER,
  cloud: "account entity instance machine origin project service target",
  container: "cpu disk image labels memory network security_context",
  data_stream: "",
  destination: PEER,
  device: "model product vendor",
  dll: "code_signature hash pe",
  dns: "answers question",
  ecs: "",
  email: "attachments bcc cc from reply_to sender to",
  entity: "attributes behavior lifecycle metrics raw relationships target",
  error: "",
  event: "",
  faas: "trigger",
  file: "code_signature elf hash macho pe x509",
  gen_ai: "agent input operation output provider request response token tool usage",
  group: "",
  host: "boot cpu disk entity geo network os risk target",
  http: "request request.body response response.body",
  labels: "",
  log: "file origin origin.file syslog syslog.facility syslog.severity",
  network: "inner vlan",
  observer: "egress geo ingress os",
  orchestrator: "cluster entity resource",
  organization: "",
  package: "",
  process: "code_signature elf group hash io macho parent pe previous thread tty user",
  registry: "data",
  related: "",
  rule: "",
  server: PEER,
  service: "entity node origin target",
  source: PEER,
  span: "",
  threat: "enrichments feed group indicator software tactic technique",
  tls: "client server",
  trace: "",
  transaction: "",
  url: "",
  user: "changes effective entity group risk target",
  user_agent: "device os",
  volume: "",
  vulnerability: "scanner score",
};

/** Names that hold a value wherever one of those objects has them. There are rarer ones too. */
const VALUES =
  /^(action|address|category|code|domain|duration|email|full|hostname|id|ip|kind|message|name|original|outcome|path|port|query|reason|roles|stack_trace|state|type|version)$/;

/** The keys that every line has. */
const LINE_KEY = /^(@timestamp|message|log\.level|log\.logger|ecs\.version)(\.|$)/;

/** For each top-level key, whether it is in a part of the document that ECS defines. */
const keys = /* @__PURE__ */ new KeyCache((key) => {
  const [top] = key.split(".", 1);
  return Object.hasOwn(OBJECTS, top) || top === "tags";
});

/** What may stand at a dotted path in one of those parts. */
function expectedAt(path: string): "objects" | "values" | "anything" | "nothing" {
  const [top, ...rest] = path.split(".");
  if (LINE_KEY.test(path)) return "nothing";
  if (top === "tags") return rest.length > 0 ? "nothing" : "values";
  if (rest.length === 0 || OBJECTS[top].split(" ").includes(rest.join("."))) return "objects";
  if (top !== "labels" && !VALUES.test(rest[0])) return "anything";
  return rest.length > 1 ? "nothing" : "values";
}

const expected = /* @__PURE__ */ memoize(expectedAt);

const pathsAbove = /* @__PURE__ */ memoize((path) => {
  const steps = path.split(".", 20); // Elasticsearch nests no deeper
  return steps.slice(1).map((_, i) => steps.slice(0, i + 1).join("."));
});

function hasShape(value: unknown, shape: ReturnType<typeof expectedAt>): boolean {
  if (shape === "anything" || shape === "nothing") return shape === "anything";
  if (Array.isArray(value)) return value.every((item) => hasShape(item, shape));
  return value === null || isObject(value) === (shape === "objects");
}

/** Sorts out one record's fields. */
class Sieve {
  readonly moved: Fields = {};
  readonly #fields: Fields;
  readonly #head: Fields;
  /** The paths that have a value (`true`), and those that lead to one (`false`). */
  #paths: Map<string, boolean> | undefined;

  constructor(fields: Fields, head: Fields) {
    this.#fields = fields;
    this.#head = head;
    for (const path in head) this.#take(path, head[path]);
  }

  /** What stays of a value: itself, a copy without some members, or `undefined`. */
  sift(path: string, value: unknown): unknown {
    const isGroup = isObject(value) && !Array.isArray(value);
    if (this.#collides(path, value, isGroup)) return this.#move(path, value);
    if (!isGroup) return this.#take(path, value), value;
    let kept = value;
    for (const key of Object.keys(value)) {
      const item = this.sift(`${path}.${key}`, value[key]);
      if (item !== value[key]) put(kept === value ? kept = { ...value } : kept, key, item);
    }
    return kept;
  }

  #collides(path: string, value: unknown, isGroup: boolean): boolean {
    if (!hasShape(value, expected(path)) || this.#head[path] !== undefined) return true;
    const paths = this.#paths;
    return paths !== undefined &&
      ((isGroup ? paths.get(path) : paths.has(path)) ||
        pathsAbove(path).some((above) => paths.get(above)));
  }

  #take(path: string, value: unknown): void {
    if (OBJECT[1](value)) {
      for (const [key, item] of Object.entries(value as Fields)) this.#take(`${path}.${key}`, item);
    } else if (value !== undefined) {
      const paths = (this.#paths ??= new Map()).set(path, true);
      for (const above of pathsAbove(path)) if (!paths.has(above)) paths.set(above, false);
    }
  }

  #move(path: string, value: unknown): undefined {
    let name = movedName(path);
    while (Object.hasOwn(this.#fields, name) || Object.hasOwn(this.moved, name)) {
      name = `fields.${name}`;
    }
    this.moved[name] = value;
  }
}

const movedName = /* @__PURE__ */ memoize((path) => `fields.${path}`);

/**
 * Takes what would collide out of a record's fields, where it leaves `undefined`. `moved` has those
 * values under dotted names that start with `fields.`.
 *
 * @param head What the format itself writes into this line, by dotted name.
 */
export function siftFields(fields: Fields, head: Fields): { kept: Fields; moved?: Fields } {
  let sieve;
  let kept = fields;
  let key = keys.start;
  for (const name in fields) {
    if (!(key = keys.after(key, name)).facts) continue;
    const value = (sieve ??= new Sieve(fields, head)).sift(name, fields[name]);
    if (value !== fields[name]) (kept === fields ? kept = { ...fields } : kept)[name] = value;
  }
  return { kept, moved: sieve?.moved };
}
