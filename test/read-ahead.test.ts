import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { readAhead } from "../src/client/connect/read-ahead.js";

afterEach(() => vi.unstubAllEnvs());

const codec = { sizeOf: () => 1, encode: (n) => Uint8Array.of(n), decode: ([n]) => n };
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

function counting(count, failure = undefined) {
  const source = { given: 0 };
  source.items = (async function* () {
    while (source.given < count) yield source.given++;
    if (failure) throw failure;
  })();
  return source;
}

test.each([
  ["there is room", 1000, undefined, [100, 100]],
  ["the file is full", 20, undefined, [23, 26]],
  ["no file can be made", 1000, "/no/such/folder", [3, 6]],
])("where %s, a stalled reader gets every item in order", async (_, file, folder, [least, most]) => {
  if (folder) vi.stubEnv("TMPDIR", folder);
  const [source, seen] = [counting(100), []];
  for await (const item of readAhead(source.items, codec, { memory: 3, file })) {
    if (seen.push(item) > 1) continue;
    await sleep(10);
    expect(source.given).toSatisfy((given) => given >= least && given <= most);
  }
  expect(seen).toEqual(upTo(100));
});

test("the source's failure comes after its items", async () => {
  const seen = [];
  const read = async () => {
    for await (const item of readAhead(counting(5, new Error("cut")).items, codec)) await sleep(1, seen.push(item));
  };
  await expect(read()).rejects.toThrow("cut");
  expect(seen).toEqual(upTo(5));
});

test.runIf(process.platform === "linux")("a reader that leaves early leaves no file open", async () => {
  const open = () => readdirSync("/proc/self/fd").length;
  const [before, items] = [open(), readAhead(counting(100).items, codec, { memory: 3, file: 1000 })];
  await items.next();
  await sleep(10);
  expect(open()).toBe(before + 1);
  await items.return();
  expect(open()).toBe(before);
});
