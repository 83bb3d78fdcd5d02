/** A way to print values, for {@linkcode formatAs}. Verbs are frozen. */
export interface Verb {
  /** The name of its constant. */
  readonly name: string;
  /**
   * Returns a new verb with a precision from 0 to 1,000,000: the decimals of a fraction, the fewest
   * digits of an integer, the most graphemes of quoted text, or the most bytes in hexadecimal.
   */
  precision(digits: number): Verb;
}
