import { local, readChunk, writeChunk } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";

const session = local();
const SCHEMA = "time timestamp, k string, v double, list array<long>, price decimal(9,2)";
const rows = Array.from({ length: 50 }, (_, at) => ({
  time: BigInt(at - 10) * 700_000_000n,
  k: at % 7 === 0 ? null : `k${at % 2}`,
  v: at % 5 === 0 ? NaN : at / 3,
  list: at % 4 === 0 ? null : [2n ** 62n, null],
  price: `${at}.50`,
}));
const series = session.fromRows(rows, { schema: SCHEMA });

test.each([1, 7])("chunks hold each key's rows of a span, and give them back, in %i partitions", async (count) => {
  const chunks = series.repartition(count).toChunks({ key: "k", span: "10s" });
  for (const { time, k, chunk } of await chunks.toArray())
    expect(readChunk(chunk).rows()).toEqual(
      rows.filter((row) => row.k === k && row.time >= time && row.time < time + 10n ** 10n),
    );
  expect(await session.fromChunks(chunks).toArray()).toEqual(rows);
});

test("a chunk of format 1 opens", () => {
  const stored =
    "U0ZDAXhefVJLSgNBEK180KCDCSoxgqvGZQi4zUbvIIKgLtpkNCGTTsj0DEiYY7h36RE8iIfwCK4c3+uexAg6FR6vqjr9uj6Twz4qIi2h7cieBLItDXjOKszXEQXghvPIIu88dGcir195ztwL8AzcLJXR01D1lR2Duso+zRlFM/OIyCRRpO8jZOwiCbtqGlo91Far/lLFc72YPERjY3vpWY/Xr8zY4q6JVZZ118Lpj+pwllCsVDfL7lDXMfD7gcEoMZPLwSicapxVgVvgEGhJB73tyoGLAjcfemy74FqnmEHqY9gWfnWAWvtygkk15QhK1KsjI3K6oXPtuco3OUe26w4AP+/AzZyzJZhjjSYWaYP/HpYX9Xe5Sf/WhWfhvt/ARQ34Vxt+09VHff8dOKutdt8p6uDueY91s8aVsfb/rHh/zWV59rapSyuPP8/ZD71vCuFiSQ==";
  const chunk = readChunk(Buffer.from(stored, "base64"));
  expect([chunk.schema, chunk.rows()]).toEqual(["time:long,v:double", [{ time: 1n, v: 1.5 }]]);
});

test("a damaged chunk, a later format and another schema are errors", async () => {
  const bytes = writeChunk(rows, SCHEMA);
  for (let at = 6; at < bytes.length; at += 17) {
    const damaged = bytes.with(at, bytes[at] ^ 4);
    await expectFailure(() => readChunk(damaged), "INVALID_VALUE", /damaged/);
  }
  await expectFailure(() => readChunk(bytes.with(3, 2)), "INVALID_VALUE", /format 2.*Upgrade/);
  const frame = session.fromRows([{ time: new Date(0), chunk: bytes }]).toDF();
  await expectFailure(() => session.fromChunks(frame).count(), "INVALID_ARGUMENT", /Pass their schema/);
  await expectFailure(
    () => session.fromChunks(frame, { schema: "time timestamp" }).count(),
    "TYPE_MISMATCH",
    /A chunk holds/,
  );
  expect(await session.fromChunks(frame, { schema: SCHEMA }).count()).toBe(50);
});
