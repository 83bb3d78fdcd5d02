// Which of a user's fields Elasticsearch would refuse in an index that is mapped to ECS. It reads a
// dotted key as nested, and refuses a whole document for a value where it expects an object, for an
// object where it expects a value, or for a key that comes twice.
import { isObject, OBJECT } from "../../../internal/options/rules.ts";
import { KeyCache } from "../../../internal/record/key_cache.ts";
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
function isLineKey(key: string): boolean {
  return /^(@timestamp|message|log\.level|log\.logger|ecs\.version)(\.|$)/.test(key);
}

/** Whether a top-level key is in a part of the document that ECS defines. */
function isEcsKey(key: string): boolean {
  const [top] = key.split(".", 1);
  return Object.hasOwn(OBJECTS, top) || top === "tags";
}

const keys = /* @__PURE__ */ new KeyCache(isEcsKey);

/** Most records have no such key, and need no sifting. */
export function hasEcsKey(fields: Fields): boolean {
  let key = keys.start;
  for (const name in fields) if ((key = keys.after(key, name)).facts) return true;
  return false;
}

function pathsAbove(path: string): string[] {
  const steps = path.split(".", 20); // Elasticsearch nests no deeper
  return steps.slice(1).map((_, i) => steps.slice(0, i + 1).join("."));
}

function hasWrongShape(path: string, value: unknown): boolean {
  const [top, ...rest] = path.split(".");
  const items = [value].flat(Infinity).filter((item) => item !== null);
  if (top === "tags") return rest.length > 0 || items.some(isObject);
  if (rest.length === 0 || OBJECTS[top].split(" ").includes(rest.join("."))) {
    return !items.every(isObject);
  }
  return (top === "labels" || VALUES.test(rest[0])) && (rest.length > 1 || items.some(isObject));
}

/**
 * Takes what would collide out of a record's fields. `moved` has those values under dotted names
 * that start with `fields.`.
 *
 * @param head What the format itself writes into this line, by dotted name.
 */
export function siftFields(fields: Fields, head: Fields): { kept: Fields; moved: Fields } {
  /** The paths that have a value, and those that lead to one. */
  const taken = new Set<string>();
  const outer = new Set<string>();
  function take(path: string, value: unknown): void {
    if (OBJECT[1](value)) {
      for (const [key, item] of Object.entries(value as Fields)) take(`${path}.${key}`, item);
    } else if (value !== undefined) {
      taken.add(path);
      for (const above of pathsAbove(path)) outer.add(above);
    }
  }
  for (const path in head) take(path, head[path]);
  const moved = {};

  function collides(path: string, value: unknown, isGroup: boolean): boolean {
    return isLineKey(path) || hasWrongShape(path, value) || taken.has(path) ||
      Object.hasOwn(head, path) && head[path] !== undefined || !isGroup && outer.has(path) ||
      pathsAbove(path).some((above) => taken.has(above));
  }

  function sift(group: Fields, prefix: string): Fields {
    const kept = {};
    for (const [key, value] of Object.entries(group)) {
      const path = prefix + key;
      const isGroup = isObject(value) && !Array.isArray(value);
      if (!prefix && !isEcsKey(key)) put(kept, key, value);
      else if (collides(path, value, isGroup)) {
        let name = `fields.${path}`;
        while (Object.hasOwn(fields, name) || Object.hasOwn(moved, name)) name = `fields.${name}`;
        put(moved, name, value);
      } else if (isGroup) put(kept, key, sift(value, `${path}.`));
      else {
        put(kept, key, value);
        take(path, value);
      }
    }
    return kept;
  }
  return { kept: sift(fields, ""), moved };
}
