// A driver that `sparkflint serve` keeps warm. Its token is in a file that only its owner can read.
import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder, VERSION } from "../package-files.js";

function recordPath(): string {
  return join(process.env.XDG_RUNTIME_DIR || cacheFolder(), "sparkflint-serve", `${VERSION}.json`);
}

/** Lets this user's `connect()` find the driver, until the result is disposed of or this process ends. */
export function announce(url: string): Disposable {
  const path = recordPath();
  mkdirSync(dirname(path), { recursive: true });
  chmodSync(dirname(path), 0o700);
  rmSync(path, { force: true });
  writeFileSync(path, JSON.stringify({ url, pid: process.pid }), { mode: 0o600, flag: "wx" });
  return { [Symbol.dispose]: () => rmSync(path, { force: true }) };
}

/** Undefined unless the record is this user's alone, and its process lives. */
export function servedUrl(): string | undefined {
  try {
    const { uid, mode } = statSync(recordPath());
    if (process.getuid && (uid !== process.getuid() || (mode & 0o077) !== 0)) return undefined;
    const { url, pid } = JSON.parse(readFileSync(recordPath(), "utf8")) as { url: string; pid: number };
    process.kill(pid, 0);
    return url;
  } catch {
    return undefined;
  }
}
