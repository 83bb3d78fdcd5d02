// A Node that can require ES modules gets the same copy of the kit either way.
const assert = require("node:assert/strict");
const process = require("node:process");
const required = require("@scope/kit");

import("@scope/kit").then((imported) => {
  assert.equal(required.log === imported.log, process.features.require_module === true);
  console.log("ok: require() works");
});
