// These tests run in a project that has installed the packed tarball and better-sqlite3.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";

import Database from "better-sqlite3";
import * as imported from "ulev-sqlite";

const require = createRequire(import.meta.url);
const { getLoadablePath, load } = imported;

const distance = (db) => db.prepare("SELECT ulev_distance('hello', 'helo')").pluck().get();

/** Gives a property of `process` another value until the test ends. */
function pretend(t, name, value) {
  const original = Object.getOwnPropertyDescriptor(process, name);
  Object.defineProperty(process, name, { value });
  t.after(() => Object.defineProperty(process, name, original));
}

for (const [form, ulev] of Object.entries({ import: imported, require: require("ulev-sqlite") })) {
  test(`load adds the functions, through ${form}`, () => {
    const db = new Database(":memory:");
    assert.throws(() => distance(db), /no such function/);
    ulev.load(db);
    assert.equal(distance(db), 1);
  });
}

test("the path is absolute, and SQLite loads it", () => {
  assert.ok(path.isAbsolute(getLoadablePath()));
  assert.equal(distance(new Database(":memory:").loadExtension(getLoadablePath())), 1);
});

test("the package has the version of its library", () => {
  const db = new Database(":memory:");
  load(db);
  const { version } = require("ulev-sqlite/package.json");
  assert.equal(db.prepare("SELECT ulev_version()").pluck().get(), version);
});

test("load refuses what is not a connection", () => {
  for (const value of ["words.db", undefined, {}]) {
    assert.throws(() => load(value), { name: "TypeError", message: /an SQLite connection/ });
  }
});

test("a platform with no library is told which ones there are", (t) => {
  const here = `${process.platform}-${process.arch}`;
  pretend(t, "platform", "aix");
  pretend(t, "arch", "ppc64");
  const message = new RegExp(`no library for aix-ppc64, only for .*${here}.*cargo build`);
  assert.throws(getLoadablePath, message);
  assert.throws(() => load(new Database(":memory:")), message);
});

test("musl does not get the library for glibc", (t) => {
  pretend(t, "platform", "linux");
  t.mock.method(fs, "readFileSync", () => "7f00-7f14 r-xp 0 08:01 1 /lib/ld-musl-x86_64.so.1\n");
  assert.throws(getLoadablePath, /no library for linux-\w+-musl/);
});

test("code that a bundler has moved away from the libraries says so", (t) => {
  const bundle = path.join(fs.mkdtempSync(path.resolve("bundle-")), "index.cjs");
  t.after(() => fs.rmSync(path.dirname(bundle), { recursive: true }));
  fs.copyFileSync(require.resolve("ulev-sqlite"), bundle);
  assert.throws(require(bundle).getLoadablePath, /mark ulev-sqlite as external/);
});
