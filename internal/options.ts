/** What an option must be. */
export interface Rule {
  /** The words for a message, after "must be". */
  readonly expected: string;
  readonly test: (value: unknown) => boolean;
}

export const STRING: Rule = { expected: "a string", test: (value) => typeof value === "string" };
export const BOOLEAN: Rule = {
  expected: "true or false",
  test: (value) => typeof value === "boolean",
};
export const FUNCTION: Rule = {
  expected: "a function",
  test: (value) => typeof value === "function",
};
export const OBJECT: Rule = {
  expected: "an object",
  test: (value) => isObject(value) && !Array.isArray(value),
};

/** For an option that may be anything, or that is checked elsewhere because its value must not be shown. */
export const UNCHECKED: Rule = { expected: "anything", test: () => true };

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null;
}

export function oneOf(choices: readonly string[]): Rule {
  return {
    expected: `one of ${choices.join(", ")}`,
    test: (value) => choices.includes(value as string),
  };
}

export function integer(min: number, max: number = Infinity): Rule {
  return {
    expected: `an integer ${max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`}`,
    test: (value) =>
      Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  };
}

export function arrayOf({ expected, test }: Rule): Rule {
  return {
    expected: `an array, each item ${expected}`,
    test: (value) => Array.isArray(value) && value.every(test),
  };
}

export function withMethods(...names: string[]): Rule {
  return {
    expected: `an object with ${names.join("() and ")}()`,
    test: (value) => isObject(value) && names.every((name) => typeof value[name] === "function"),
  };
}

/** A value, for a message. An object's contents are not shown: they may hold secrets. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    // An address in the wrong place is a common mistake, and its password or query is not needed.
    const text = !/:.*[/@]/.test(value.slice(0, 999)) ? value : value.slice(0, 999)
      .replace(/^((?:[^:]*:\/\/)?[^:]*:)(?!\/\/).*@/s, "$1[REDACTED]@").replace(/\?.*/s, "?…");
    const start = /^.{0,80}/su.exec(text)![0];
    return JSON.stringify(start) + (start.length < text.length ? "…" : "");
  }
  if (Object(value) !== value) return String(value);
  return Array.isArray(value)
    ? "an array"
    : typeof value === "function"
    ? "a function"
    : "an object";
}

/** Says why a value breaks a rule. */
export function problem(name: string, { expected }: Rule, value: unknown): string {
  return `${name} must be ${expected}, not ${show(value)}`;
}

/** Lists everything that is wrong with an options object. `undefined` counts as left out. */
export function problemsOf(options: unknown, rules: Record<string, Rule>, prefix = ""): string[] {
  if (!isObject(options)) return [problem("options", OBJECT, options)];
  const problems: string[] = [];
  for (const name in options) {
    const value = options[name];
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      problems.push(
        `unknown option "${prefix + name}" (expected ${Object.keys(rules).join(", ")})`,
      );
    } else if (!rules[name].test(value)) {
      problems.push(problem(prefix + name, rules[name], value));
    }
  }
  return problems;
}

/** Those of some options that have a rule, to pass on to the function whose rules these are. */
export function optionsUnder(rules: object, options: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(rules, name)));
}

/** Throws one error that lists all the problems, if there are any. */
export function refuse(action: string, problems: string[], options?: ErrorOptions): void {
  if (problems.length > 0) throw new TypeError(`Cannot ${action}: ${problems.join("; ")}`, options);
}

/** Throws unless one argument keeps its rule. */
export function check(action: string, name: string, rule: Rule, value: unknown): void {
  if (!rule.test(value)) refuse(action, [problem(name, rule, value)]);
}

export function either(first: Rule, second: Rule): Rule {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    test: (value) => first.test(value) || second.test(value),
  };
}
