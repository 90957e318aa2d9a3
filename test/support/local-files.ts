import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { Session } from "sparkflint";
import { onTestFinished } from "vitest";
import { machineLimits } from "../../src/client/local/limits.js";
import { LocalBackend } from "../../src/client/local/local-backend.js";

/** A folder for one test, with these files in it. The result gives paths within it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "flint test "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = "") => join(folder, name);
}

/** All that is under a folder, hidden or not. */
export function entriesUnder(folder) {
  return readdirSync(folder, { recursive: true }).sort();
}

/** A local session for one test, with other limits than this machine's. It keeps its warnings in `warnings`. */
export function limitedSession(limits = {}) {
  const warnings = [];
  const backend = new LocalBackend((warning) => warnings.push(warning), undefined, { ...machineLimits(1), ...limits });
  onTestFinished(() => backend.close());
  return Object.assign(new Session(backend), { warnings });
}

/** Another writer and reader of Parquet. */
export async function duckdb() {
  const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  return {
    rows: async (query) => (await connection.runAndReadAll(query)).getRowObjects(),
    async write(path, query, options = "") {
      mkdirSync(dirname(path), { recursive: true });
      await connection.run(`COPY (${query}) TO '${path}' (FORMAT parquet${options && `, ${options}`})`);
    },
  };
}
