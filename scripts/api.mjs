// Compares the public API of the build with tests/package/api.txt. `--update` rewrites that file, but
// drops a name that the manual shows only if the changelog has it too.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root } from "./install.mjs";

await import("./build.mjs");
const { default: ts } = await import("typescript");

const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.entries(exports).filter(([name]) => name !== "./cli") // a program, with no exports
  .map(([name, { types }]) => [`kit${name.slice(1)}`, join(root, types)]);
const program = ts.createProgram(entries.map(([, path]) => path), {
  module: ts.ModuleKind.NodeNext,
  types: [],
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const print = (node) =>
  printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/\s+/g, " ").replace(/^(export )?(declare )?/, "").replace(/;$/, "");

/** The methods that a class gets from a base with no declaration of its own, such as `IterableList`. */
function methodsFromBase(node) {
  if (!ts.isClassDeclaration(node)) return [];
  return checker.getTypeAtLocation(node).getProperties().flatMap((member) => {
    const [method] = member.declarations;
    if (!ts.isMethodSignature(method) || !ts.isTypeLiteralNode(method.parent)) return [];
    return checker.getTypeOfSymbol(member).getCallSignatures()
      .map((signature) => print(method.name) + checker.signatureToString(signature))
      .map((line) => line.replace(", any, any>", ">")); // the defaults that `Iterator<T>` leaves out
  });
}

/**
 * A line for a declaration, and one for each of its members, so that adding one removes no line.
 */
function linesOf(name, node) {
  if (ts.isSourceFile(node)) return [`namespace ${name}`];
  if (!ts.isInterfaceDeclaration(node) && !ts.isClassDeclaration(node)) return [print(node)];
  const members = node.members.map(print);
  const whole = print(node);
  const head = whole.slice(
    0,
    members.length > 0 ? whole.lastIndexOf(`{ ${members[0]}`) : whole.lastIndexOf("{"),
  );
  const all = [...members, ...methodsFromBase(node)];
  return [head.trim(), ...all.map((member) => `${name}: ${member}`)];
}

const seen = new Set();
// The root comes last, so that what it only passes on is spelt out under its own entry point.
const lines = [...entries.slice(1), entries[0]].flatMap(([entry, path]) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)))
    .sort((a, b) => a.name < b.name ? -1 : 1)
    .flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias
        ? checker.getAliasedSymbol(exported)
        : exported;
      if (seen.has(symbol)) return [`export ${exported.name}`];
      seen.add(symbol);
      return symbol.declarations.flatMap((node) => linesOf(exported.name, node));
    })
    .map((line) => `${entry}  ${line}`)
);

const snapshot = join(root, "tests/package/api.txt");
const read = (path) => readFileSync(join(root, path), "utf8");
const recorded = readFileSync(snapshot, "utf8").trim().split(/\r?\n/);
const missing = recorded.filter((line) => !lines.includes(line));
const added = lines.filter((line) => !recorded.includes(line));

/** The export or the member that a line is about: its entry point, its owner if any, and its name. */
const subjectOf = (line) =>
  /^(\S+) {2}(\w+: )?(?:(?:abstract|class|const|export|function|get|interface|namespace|readonly|static|type) )*"?([\w.]*)/
    .exec(line).slice(1);
const shows = (text, name) => new RegExp(`\\b${name}\\b`).test(text);
const manual = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md")).map(read).join("\n");
const kept = new Set(lines.map((line) => subjectOf(line).join()));
const unannounced = missing.filter((line) => {
  const subject = subjectOf(line);
  const name = subject.at(-1);
  return !kept.has(subject.join()) && shows(manual, name) && !shows(read("CHANGELOG.md"), name);
});
if (unannounced.length > 0) {
  console.error(`Gone, though the manual shows it:\n${unannounced.join("\n")}\n`);
  console.error("Keep it, or if users gain by the break, give CHANGELOG.md the upgrade step.");
  process.exit(1);
}

if (missing.length > 0) console.error(`Gone or changed:\n${missing.join("\n")}\n`);
if (added.length > 0) console.error(`New:\n${added.join("\n")}\n`);
if (process.argv.includes("--update")) writeFileSync(snapshot, lines.join("\n") + "\n");
else if (missing.length + added.length > 0) {
  console.error(
    "If a program that follows the manual would break, CHANGELOG.md needs the upgrade step.\n" +
      "Then record the change: node scripts/api.mjs --update",
  );
  process.exit(1);
}
console.log(`ok: the public API has its ${lines.length} recorded signatures`);
