import { describe, expect, test } from "vitest";
import { brokenTypes } from "../scripts/surface/broken-types.js";
import { brokenNames } from "../scripts/surface/names.js";
import { brokenPromises, currentSurface, promisedSurface } from "../scripts/surface/surface.js";

const [promised, current] = [promisedSurface(), await currentSurface()];

test("nothing that was released is removed or narrowed", () => {
  expect(brokenPromises(promised, current)).toEqual([]);
});

test("the lists hold all that is public; `npm run surface` adds what is new", () => {
  expect(current).toEqual(promised);
});

describe("the check of types", () => {
  const released = `
    declare const CODES: readonly ["A", "B"];
    export declare type Code = (typeof CODES)[number];
    declare interface Common { readonly signal?: AbortSignal; }
    export declare interface Options extends Common { readonly mode?: "a" | "b"; readonly limit?: number; }
    export declare interface Result { readonly rows: number; readonly code: Code; }
    export declare class Table<Row> {
      first(options?: Options): Row;
      write(path: string | URL, options?: { readonly append?: boolean; readonly header?: boolean; }): Result;
      pick<Name extends keyof Row>(name: Name, fallback?: number): Row[Name];
    }
    export declare function open(url: string): Table<unknown>;
    export declare function open(port: number): Table<unknown>;
    declare function sum(column: string): number;
    export declare namespace summarizers { export { sum }; }
    export {};`;
  const edited = (...edits) =>
    edits.reduce((text, [from, to]) => (expect(text).toContain(from), text.replaceAll(from, to)), released);

  test("passes what only adds", () => {
    const grown = edited(
      ['"A", "B"', '"A", "C", "B"'],
      ['"a" | "b"', '"a" | "b" | "c"'],
      ["Common", "Shared"],
      ["readonly signal?", "readonly quiet?: boolean; readonly signal?"],
      ["readonly rows: number;", "readonly rows: number; readonly bytes: number;"],
      ["string | URL,", "string | URL | string[],"],
      ["readonly header?: boolean;", "readonly header?: boolean; readonly nanos?: string;"],
      ["fallback?: number", "fallback?: number, strict?: boolean"],
      ["url: string", "url?: string"],
      ["{ sum }", "{ sum, sum as total }"],
    );
    expect(brokenTypes(released, grown)).toEqual([]);
  });

  test("names what is removed or narrowed", () => {
    const shrunk = edited(
      ['"A", "B"', '"A"'],
      ["readonly signal?: AbortSignal;", ""],
      ['"a" | "b"', '"a"'],
      ["rows: number", "rows: number | null"],
      ["first(options?: Options): Row;", ""],
      ["readonly header?: boolean;", ""],
      [", fallback?: number", ""],
      ["export declare function open(port: number): Table<unknown>;", ""],
      ["{ sum }", "{ sum as total }"],
    );
    expect(brokenTypes(released, shrunk).map((line) => line.split(" ")[0])).toEqual([
      "summarizers.sum",
      "CODES",
      "Common.signal",
      "Options",
      "Result",
      "Table.first",
      "Table.write(options).header",
      "Table.pick(fallback)",
      "open",
    ]);
  });

  test("sees a method's parameter narrow, and an option become required", () => {
    const stricter = edited(["limit?:", "limit:"], ["string | URL", "string"]);
    expect(brokenTypes(released, stricter).map((line) => line.split(" ")[0])).toEqual(["Options", "Table.write"]);
  });
});

test("a name may come but not go, and a demand may go but not come", () => {
  const released = ["command a", "command a --key", "command a requires --url"];
  expect(brokenNames(released, ["command a", "command a --key", "command b", "command b requires --url"])).toEqual([]);
  expect(brokenNames(released, ["command a", "command a requires --to"])).toEqual([
    "command a --key is removed",
    "command a requires --to, which it did not",
  ]);
});
