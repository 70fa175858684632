"use strict";

const fs = require("node:fs");
const path = require("node:path");

// This folder has one library for each platform, such as lib/linux-x64/ulev.so.
const LIBRARIES = path.join(__dirname, "lib");
const FILE_NAMES = { darwin: "ulev.dylib", win32: "ulev.dll" };

/** Whether this process runs on musl, as in Alpine Linux. The Linux libraries need glibc. */
function usesMusl() {
  try {
    return fs.readFileSync("/proc/self/maps", "latin1").includes("/ld-musl-");
  } catch {
    // A sandbox may hide the file, and glibc is far more common.
    return false;
  }
}

function getLoadablePath() {
  const libc = process.platform === "linux" && usesMusl() ? "-musl" : "";
  const platform = `${process.platform}-${process.arch}${libc}`;
  const library = path.join(LIBRARIES, platform, FILE_NAMES[process.platform] ?? "ulev.so");
  if (fs.existsSync(library)) {
    return library;
  }
  if (!fs.existsSync(LIBRARIES)) {
    throw new Error(
      `ulev-sqlite cannot find its libraries in ${LIBRARIES}. ` +
        "If you use a bundler, mark ulev-sqlite as external.",
    );
  }
  throw new Error(
    `ulev-sqlite has no library for ${platform}, only for ${fs.readdirSync(LIBRARIES).join(", ")}. ` +
      "Build one with `cargo build --release -p ulev-sqlite` in ulev's repository, " +
      "and pass its path to loadExtension.",
  );
}

function load(db) {
  if (typeof db?.loadExtension !== "function") {
    throw new TypeError("expected an SQLite connection that has the method loadExtension");
  }
  db.loadExtension(getLoadablePath());
}

module.exports = { getLoadablePath, load };
