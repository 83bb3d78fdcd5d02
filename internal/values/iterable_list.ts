/**
 * A base for a class that `for…of` can read. It gives the items of the array that it is made with,
 * which the subclass may go on changing.
 *
 * A class must not have a member with a key such as `[Symbol.iterator]`. When JSR compiles one for
 * npm, it moves the key into a statement beside the class. A bundler takes that for a side effect,
 * and keeps the class and all that it uses in every bundle. Here the statement lands inside the
 * braces of a function that is marked as pure, so it can be dropped.
 *
 * @internal
 */
export const IterableList: abstract new <Item>(items: readonly Item[]) => {
  /** The items, in their order. */
  [Symbol.iterator](): Iterator<Item>;
} = /* @__PURE__ */ (() => {
  return class<Item> {
    readonly #items: readonly Item[];

    constructor(items: readonly Item[]) {
      this.#items = items;
    }

    [Symbol.iterator](): Iterator<Item> {
      return this.#items.values();
    }
  };
})();
