import { parseFrames, stackLines } from "../../internal/stack.ts";

/** The kit's folder, as this engine's stacks spell it; `""` in a bundle, where it has none. */
let root: string | undefined;

/** Whether a file is part of the kit, or of another installed copy of it. */
export function isKitFile(file: string): boolean {
  if (root === undefined) {
    // Not `import.meta.url`, which some bundles lack, and which a source map does not change.
    const here = parseFrames(stackLines(new Error().stack ?? "", "Error", ""))[0]?.file ?? "";
    // The npm build has its modules joined, in `_kit`.
    root = /^(.*)(?:errors[/\\]stack[/\\]_own|_kit[/\\][\w-]+)\.[jt]s$/.exec(here)?.[1] ?? "";
  }
  if (/[/\\]@scope[/\\]kit[/\\](dist|\d)/.test(file)) return true;
  return root !== "" && file.startsWith(root) &&
    /^(internal|txt|errors|log|handlers|web|_kit)[/\\]/.test(file.slice(root.length));
}
