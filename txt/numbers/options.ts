/** Options for reading a number from text. */
export interface NumberOptions {
  /**
   * The locale whose separators and digits the text has, such as `"de"` for `1.234,5`. Without one,
   * the decimal mark is a point, and groups are refused. With one, groups are optional but must be in
   * their places, so German `1.5` is refused. A locale that the runtime has no data for is an error.
   */
  locale?: string;
}
