// A `deno lint` plugin that keeps the source portable, its layers and floors in order, its private
// files private, and its imports free of circles.

/** The source folders, lowest first. Each may import only from itself and those before it. */
const LAYERS = ["internal", "txt", "errors", "log", "handlers", "mod.ts", "web", "cli"];

/** The upper floors of `handlers/`, lowest first. All else there takes or reads records. */
const FLOORS = ["requests", "hosts"];

/**
 * The one package that a file may import: a part of `web/`, whose config and shared files need none,
 * or the log reader's file for source maps.
 */
function packageFor(file: URL): string | undefined {
  if (file.href === `${root.href}cli/_source_maps.ts`) return "@jridgewell/trace-mapping";
  const folder = /^web\/(\w+)\//.exec(file.href.slice(root.href.length))?.[1];
  return folder === "db" ? "kysely" : folder && folder !== "config" ? "hono" : undefined;
}

// `globalThis`, `self` and `window` are here because any other name can be reached through them.
const FORBIDDEN = new Set(
  ("Deno Bun process Buffer require __dirname __filename setImmediate clearImmediate " +
    "global globalThis self window document eval Function").split(" "),
);

const root = new URL("..", import.meta.url);

function fileUrl(filename: string): URL {
  return new URL(filename.replaceAll("\\", "/").replace(/^(?=[a-z]:)/i, "/"), root);
}

/** A file's place in the order, or -1 if it is not source. */
function layerOf(file: URL): number {
  if (!file.href.startsWith(root.href)) return -1;
  const [top] = file.href.slice(root.href.length).split("/");
  return LAYERS.indexOf(top);
}

/** The floor of a file in `handlers/`. That folder's two doors are above them all. */
function floorOf(file: URL): number {
  const [, name] = file.href.slice(root.href.length).split("/");
  return name === "mod.ts" || name === "internal.ts" ? Infinity : FLOORS.indexOf(name);
}

/** What each file on the disk imports. Other files than the one in hand are known only as text. */
const importsByFile = new Map<string, URL[]>();

function importsOf(file: URL): URL[] {
  if (!importsByFile.has(file.href)) {
    let text = "";
    try {
      text = Deno.readTextFileSync(file).replace(/^\s*(\/\/|\/?\*).*/gm, "");
    } catch {
      // `deno check` reports a missing file.
    }
    const paths = text.matchAll(/\b(?:from |import[ (])"(\.[^"]*)"/g);
    importsByFile.set(file.href, Array.from(paths, ([, path]) => new URL(path, file)));
  }
  return importsByFile.get(file.href)!;
}

/** The files through which one file comes to import another, if it does. */
function wayBetween(from: URL, to: URL, seen = new Set<string>()): URL[] | undefined {
  if (from.href === to.href) return [to];
  if (seen.has(from.href)) return undefined;
  seen.add(from.href);
  for (const next of importsOf(from)) {
    const way = wayBetween(next, to, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

/** Calls `check` with the path of each import and re-export, of types too. */
function onEachImport(check: (node: Deno.lint.Node, path: string) => void): Deno.lint.LintVisitor {
  const visit = (node: Deno.lint.Node, source: unknown) => {
    if (source) check(node, String((source as { value?: unknown }).value));
  };
  return {
    ImportDeclaration: (node) => visit(node, node.source),
    ImportExpression: (node) => visit(node, node.source),
    ExportAllDeclaration: (node) => visit(node, node.source),
    ExportNamedDeclaration: (node) => visit(node, node.source),
    TSImportType: (node) =>
      visit(node, (node.argument as { literal?: unknown }).literal ?? node.argument),
  };
}

/** Whether an identifier only names a member, as in `job.process` or `{ process: 1 }`. */
function namesMember(node: Deno.lint.Identifier): boolean {
  const parent = node.parent as {
    computed?: boolean;
    key?: Deno.lint.Node;
    property?: Deno.lint.Node;
  };
  return !parent.computed && (parent.key === node || parent.property === node);
}

const plugin: Deno.lint.Plugin = {
  name: "kit",
  rules: {
    "web-standard-only": {
      create(context) {
        const layer = layerOf(fileUrl(context.filename));
        if (layer < 0) return {};
        return {
          Identifier(node) {
            // The log reader is a program, and imports these from `node:*`.
            if (LAYERS[layer] === "cli" && /^(process|Buffer)$/.test(node.name)) return;
            if (!FORBIDDEN.has(node.name) || namesMember(node)) return;
            context.report({
              node,
              message: `Source may not use \`${node.name}\`: have the caller pass in what it gives`,
            });
          },
        };
      },
    },
    "layers": {
      create(context) {
        const file = fileUrl(context.filename);
        const layer = layerOf(file);
        if (layer < 0) return {};
        return onEachImport((node, path) => {
          const target = path.startsWith(".") ? layerOf(new URL(path, file)) : -1;
          if (
            target >= 0 && target < layer &&
            new URL(path, file).href.slice(root.href.length).includes("/_")
          ) {
            const message =
              `Cannot import "${path}": it is private to its folder (use internal/, or that folder's internal.ts)`;
            return context.report({ node, message });
          }
          const isCli = LAYERS[layer] === "cli";
          if (isCli && path.startsWith("node:")) return;
          if (target >= 0 && target <= layer && !(isCli && LAYERS[target] === "web")) return;
          const peer = packageFor(file);
          if (peer && `${path}/`.startsWith(`${peer}/`)) return;
          const allowed = [...LAYERS.slice(0, layer + 1), ...peer ? [peer] : []].join(", ").replace(
            "web, cli",
            "cli, node:*",
          );
          context.report({ node, message: `Cannot import "${path}" here (allowed: ${allowed})` });
        });
      },
    },
    "floors": {
      create(context) {
        const file = fileUrl(context.filename);
        if (LAYERS[layerOf(file)] !== "handlers") return {};
        return onEachImport((node, path) => {
          const target = new URL(path, file);
          if (layerOf(target) !== layerOf(file) || floorOf(target) <= floorOf(file)) return;
          const order = `what takes records, then ${FLOORS.join("/, then ")}/`;
          context.report({
            node,
            message: `Cannot import "${path}" from a lower floor (${order})`,
          });
        });
      },
    },
    "no-circles": {
      create(context) {
        const file = fileUrl(context.filename);
        if (layerOf(file) < 0) return {};
        return onEachImport((node, path) => {
          const way = path.startsWith(".") && wayBetween(new URL(path, file), file);
          if (!way) return;
          const names = [file, ...way].map(({ href }) => href.slice(root.href.length));
          context.report({ node, message: `These import each other: ${names.join(" → ")}` });
        });
      },
    },
  },
};

export default plugin;
