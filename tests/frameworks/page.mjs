// The manual shows the very code that the other tests run.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { it } from "node:test";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const page = read("frameworks.md");

/** The folder in apps/ for each heading. */
const APPS = {
  Express: "express",
  Fastify: "fastify",
  "`node:http`": "http",
  Koa: "koa",
  Nest: "nest",
  "Next.js": "next",
  SvelteKit: "sveltekit",
  "AWS Lambda": "lambda",
  OpenTelemetry: "opentelemetry",
};

const blocks = page.split(/^## /m).flatMap((section) =>
  Array.from(section.matchAll(/^```\w*\n(.*)\n([^]*?)^```/gm), ([, first, code]) => ({
    app: APPS[section.split("\n")[0]],
    file: first.replace(/^\/\/ /, ""),
    code,
  }))
);

for (const { app, file, code } of blocks) {
  it(`the manual's ${file} is that of apps/${app}`, () => {
    assert.equal(code, read(`apps/${app}/${file}`));
  });
}

it("the manual has a recipe for every app", () => {
  const folders = readdirSync(new URL("apps", import.meta.url)).filter((name) =>
    !name.includes(".") && name !== "tracers" // that one only tests the kit beside them
  );
  assert.deepEqual(new Set(blocks.map(({ app }) => app)), new Set(folders));
});

it("the manual names the major versions that are run", () => {
  const { devDependencies: pinned } = JSON.parse(read("../package.json"));
  const PACKAGES = {
    Express: "express",
    Fastify: "fastify",
    Koa: "koa",
    Nest: "@nestjs/core",
    "Next.js": "next",
    SvelteKit: "@sveltejs/kit",
  };
  for (const [title, name] of Object.entries(PACKAGES)) {
    assert.ok(page.includes(`${title} ${parseInt(pinned[name])}`), `${title} is ${pinned[name]}`);
  }
});
