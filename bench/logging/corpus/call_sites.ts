// A program's logging calls, as source text. Each logger compiles its own copy, because an engine
// tunes a call site to whatever has passed through it.
import { NOUNS, seeded } from "./random.ts";

const textFirst = (level, text, fields) => `log.${level}(${text}${fields && `, { ${fields} }`})`;
const fieldsFirst = (level, text, fields) => `log.${level}(${fields && `{ ${fields} }, `}${text})`;
const oneObject = (level, text, fields) => `to.${level}({ message: ${text}, ...log, ${fields} })`;
function stringify(level, text, fields) {
  const rest = fields.replace("errors[i]", "plain(errors[i])") + (fields && ",");
  const own = `level: "${level}", time: Date.now(), msg: ${text}, ${rest}`;
  return `to(JSON.stringify(log ? { ${own} ...log } : { ${own} }) + "\\n")`;
}

/** How each logger spells a call and a child. Where there are no children, `log` is the fields. */
const DIALECTS = {
  kit: { call: textFirst, child: "log.with" },
  pino: { call: fieldsFirst, child: "log.child" },
  winston: { call: textFirst, child: "log.child" },
  evlog: { call: oneObject, child: "" },
  bare: { call: stringify, child: "" },
};

/** Each is a property of a visit, and the end of a key: `orderId`, `uploadBytes`. */
const KINDS = "id uuid user count ms bytes cached state name path at region".split(" ");
const VERBS = ["was created", "loaded from the cache", "queued for a retry", "updated"];
const ACCESS = "method url status ms bytes ip userAgent region".split(" ");

/** A function's text. Given a logger and the corpus, it returns a call for each kind of record. */
export function callSitesText(dialect: keyof typeof DIALECTS): string {
  const { call, child } = DIALECTS[dialect];
  const { below, pick } = seeded(3319);
  const sites = Array.from({ length: 64 }, (_, i) => {
    const unused = [...KINDS];
    const fields = Array.from({ length: 1 + i % 6 }, () => {
      const [kind] = unused.splice(below(unused.length), 1);
      return `${pick(NOUNS)}${kind[0].toUpperCase()}${kind.slice(1)}: v.${kind}`;
    });
    const text = `"${NOUNS[i % 16]} ${VERBS[i >> 4]}"`;
    return `(log, v) => ${call(i % 9 === 0 ? "warn" : "info", text, fields.join(", "))}`;
  });
  const access = ACCESS.map((key) => `${key}: v.${key}`).join(", ");
  const sentence = "`Order ${v.id} of ${v.user} is ${v.state} after ${v.ms} ms: ${v.name}`";
  const wide = "`Bestellung ${v.id} für ${v.person} geprüft: ${v.remark}`";
  const secret = "user: v.user, ip: v.ip, password: v.password, next: v.callback, ms: v.ms";
  return `function ({ log, to }, { visits, errors = [], bodies = [] }) {
    const over = (list, call) => { let i = -1; return () => call(list[i = ++i % list.length], i); };
    const plain = (e) => e &&
      { type: e.name, message: e.message, stack: e.stack, ...e, cause: plain(e.cause) };
    const sites = [${sites.join(",\n")}];
    const work = (log, v) => { sites[v.site](log, v); ${call("info", sentence, "")}; };
    const serve = (log, v) => {
      ${call("info", '"request started"', "method: v.method, url: v.url")};
      work(log, v);
      const i = v.id % errors.length;
      if (v.id % 25 > 0 || !errors[i]) ${call("info", '"request served"', access)};
      else ${call("error", '"request failed"', `${access}, err: errors[i]`)};
    };
    return {
      work,
      access: over(visits, (v) =>
        ${call("info", '"request served"', `requestId: v.requestId, ${access}`)}),
      sites: over(visits, (v) => sites[v.site](log, v)),
      sentence: over(visits, (v) => ${call("info", sentence, "")}),
      error: over(errors, (_, i) => ${call("error", '"request failed"', "err: errors[i]")}),
      body: over(bodies, (body) => ${call("info", '"order fetched"', "body")}),
      request: over(visits, (v) => serve(${child}({ requestId: v.requestId, user: v.user }), v)),
      secret: over(visits, (v) => ${call("info", '"signed in"', secret)}),
      wide: over(visits, (v) => ${call("info", wide, "user: v.user, city: v.city, ms: v.ms")}),
      disabled: over(visits, (v) => ${call("debug", '"cache checked"', "id: v.id")}),
    };
  }`;
}

let copies = 0;

/** Compiles a copy. Its name makes its text unique, so the engine cannot reuse another's code. */
export function callSites(contender, corpus): Record<string, (...args: unknown[]) => void> {
  const name = `//# sourceURL=call_sites_${contender.dialect}_${++copies}.js`;
  return new Function(`return ${callSitesText(contender.dialect)}\n${name}`)()(contender, corpus);
}

/** The records of the first table, by the names of their calls. */
export const RECORDS = {
  access: "An access line",
  sites: "64 call sites, each with 1 to 6 fields",
  sentence: "A sentence from a template literal",
  error: "A different error each time",
  body: "A 3 KB API body",
  request: "A request: a child and four records",
  secret: "A password, and a token in a URL",
  wide: "Text that is not ASCII",
};

/** The records that have a mean. The others are the kit's slow ways. */
export const USUAL = ["access", "sites", "sentence", "error", "body", "request"];
