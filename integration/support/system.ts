import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** The first truthy result of `check`. */
export async function eventually(check, millis = 60_000) {
  for (const deadline = Date.now() + millis; Date.now() < deadline; await sleep(100)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Still false after ${millis} ms: ${check}`);
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export function accepts(host, port) {
  return new Promise((resolve) => {
    const socket = connect(port, host, () => resolve(!!socket.destroy())).on("error", () => resolve(false));
  });
}

/** The live processes of the group that a driver leads: itself, its executors and its workers. */
export function processesOf(leader) {
  const lines = execFileSync("ps", ["-A", "-ww", "-o", "pid=,pgid=,stat=,args="], { encoding: "utf8" })
    .trim()
    .split("\n");
  return lines
    .map((line) => /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)$/.exec(line))
    .filter((match) => match && Number(match[2]) === leader && !match[3].startsWith("Z"))
    .map(([, pid, , , command]) => ({ pid: Number(pid), command }));
}

export function workersOf(leader) {
  return processesOf(leader).filter(({ command }) => command.startsWith("sparkflint-worker"));
}
