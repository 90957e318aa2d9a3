import { format } from "node:util";
import { vi } from "vitest";
import { exitStatusOf } from "../../src/cli/program.js";

export const EXPORTS = {
  "trades.csv":
    "Export\n\nTime;Symbol;price\n13.01.2024 10:00;007;1.234,5\n13.01.2024 10:02;007;NA\n13.01.2024 10:03;007;1.236\n",
  "my quotes.txt": "ts,symbol,price\n2024-01-13T09:59:59Z,007,9.5\n2024-01-13T10:02:30Z,007,9.75\n",
};

/** Runs a command line in this process, in that folder. Words in double quotes stay together. */
export async function runLine(line, folder) {
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
  const [printed, before] = [{ stdout: "", stderr: "" }, process.cwd()];
  const spies = ["stdout", "stderr"].flatMap((stream) => [
    vi.spyOn(process[stream], "write").mockImplementation((text) => ((printed[stream] += text), true)),
    vi
      .spyOn(console, stream === "stdout" ? "log" : "error")
      .mockImplementation((...values) => (printed[stream] += `${format(...values)}\n`)),
  ]);
  process.chdir(folder);
  try {
    return { status: await exitStatusOf(words), ...printed };
  } finally {
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}
