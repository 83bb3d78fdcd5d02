import type { Category } from "../options.ts";

/** A whole chain as one flat object. */
export interface ErrorSummary {
  /** The outermost layer's name. */
  name: string;
  /** Every layer's message, as {@linkcode fullMessage} joins them. */
  message: string;
  /** The outermost code. */
  code?: string | number;
  /** The outermost category. */
  category?: Category;
  /** What {@linkcode statusOf} gives. */
  status: number;
  /** Every layer's context. An outer layer wins. */
  context: Record<string, unknown>;
  /** Every layer's tags, outermost first, each once. */
  tags: string[];
  /** The deepest stack, which is the nearest to where things went wrong. */
  stack?: string;
}
