// A `deno lint` plugin that keeps the source portable and its layers in order, and its private files private.

/** The source folders, lowest first. Each may import only from itself and those before it. */
const LAYERS = ["internal", "txt", "errors", "log", "handlers", "mod.ts", "web", "cli"];

/** The one package that a part of `web/` may import. Its config and its shared files need none. */
function packageFor(file: URL): string | undefined {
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
        const check = (node: Deno.lint.Node, source: unknown) => {
          if (!source) return;
          const path = String((source as { value?: unknown }).value);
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
          if (peer && path.split("/")[0] === peer) return;
          const allowed = [...LAYERS.slice(0, layer + 1), ...peer ? [peer] : []].join(", ").replace(
            "web, cli",
            "cli, node:*",
          );
          context.report({ node, message: `Cannot import "${path}" here (allowed: ${allowed})` });
        };
        return {
          ImportDeclaration: (node) => check(node, node.source),
          ImportExpression: (node) => check(node, node.source),
          ExportAllDeclaration: (node) => check(node, node.source),
          ExportNamedDeclaration: (node) => check(node, node.source),
          TSImportType: (node) =>
            check(node, (node.argument as { literal?: unknown }).literal ?? node.argument),
        };
      },
    },
  },
};

export default plugin;
