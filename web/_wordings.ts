/** The rules whose lines would fit one entry of a 422's `details`, the best first, and their values. */
export interface Wording {
  rules: string[];
  values: Record<string, unknown>;
}

/** For a 422 that is made where the language is not known. An app translates it when it answers. */
export const wordings: WeakMap<object, Wording[]> = /* @__PURE__ */ new WeakMap();
