// What is so only on Spark 3.5, as the table in docs/clusters.md lists it.
import { randomUUID } from "node:crypto";
import { connect } from "sparkflint";
import { describe, expect, onTestFinished, test } from "vitest";
import { parseAddress } from "../../src/client/connect/address.js";
import { ConnectClient } from "../../src/client/connect/client.js";
import { expectFailure } from "../../test/support/assertions.js";
import { fileSession, isSpark3, scratchFolder, server, testSession } from "../support/session.js";
import { accepts, workersOf } from "../support/system.js";

describe.runIf(isSpark3)("on Spark 3.5", async () => {
  const spark = await fileSession();

  test("parameters are literals, and a list is refused", async () => {
    expect(await spark.sql("SELECT :a AS a, :b AS b", { a: "it's", b: 2n }).toArray()).toEqual([{ a: "it's", b: 2n }]);
    await expectFailure(() => spark.sql("SELECT ?", [[1, 2]]).count(), "VERSION_MISMATCH", /A list.*needs Spark 4/);
  });

  test("streams are refused, in TypeScript and in SQL", async () => {
    const ticks = spark.sql("SELECT 1");
    await expectFailure(() => ticks.writeStream("noop", { checkpoint: "unused" }), "VERSION_MISMATCH", "needs Spark 4");
    await expectFailure(
      () => spark.readStream("rate", { lateness: "1s" }).schema(),
      "VERSION_MISMATCH",
      "needs Spark 4",
    );
  });

  test("an overflow is an error, unless the user turns ANSI off", async () => {
    const query = "SELECT int(id) + 2147483647 AS n FROM range(1, 2)";
    const error = await expectFailure(() => spark.sql(query).toArray(), "SPARK_ERROR", /overflow/);
    expect(error.errorClass).toBe("ARITHMETIC_OVERFLOW");
    const lenient = await testSession({ "spark.sql.ansi.enabled": false });
    expect(await lenient.sql(query).toArray()).toEqual([{ n: -2147483648 }]);
  });

  test("errors have their codes, and all of a long message", async () => {
    await expectFailure(() => spark.readParquet(scratchFolder()("absent")).count(), "FILE_NOT_FOUND", /absent/);
    const failing = spark.fromRows([{ time: new Date() }]).keepRows(() => {
      throw new Error(`${"x".repeat(3000)} the end`);
    });
    await expectFailure(() => failing.count(), "FUNCTION_FAILED", /the end/);
  });

  test.runIf(process.platform === "linux")("each request loads our jar anew, but starts no more workers", async () => {
    const ticks = spark.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-01 00:01" }).repartition(4);
    const workers = () => server.workerPids.flatMap(workersOf).length + workersOf(server.pid).length;
    await ticks.count();
    const before = workers();
    for (let query = 0; query < 4; query++) expect(await ticks.count()).toBe(61);
    expect(workers()).toBeLessThanOrEqual(before);
  });

  test("a driver of ours is on loopback, and checks the token", async () => {
    const own = await connect({ master: "local[1]" });
    onTestFinished(() => own.close());
    const { url } = own.driver;
    for (const refused of [url.replace(/token=.*/, "token=wrong"), url.replace(/\/;token=.*/, "")])
      await expectFailure(() => connect(refused), "UNAUTHENTICATED", /token/);
    if (process.platform === "linux") expect(await accepts("127.0.0.2", parseAddress(url).port)).toBe(false);
    expect(await own.fromRows([{ time: new Date() }]).count()).toBe(1);
  });

  test("a session that the server has dropped is an error, also for a statement", async () => {
    const dropped = await testSession({});
    for (let others = 0; others < 300; others++) {
      const client = new ConnectClient(parseAddress(`${server.url};session_id=${randomUUID()}`));
      await client.greet();
      await client.close();
    }
    await expectFailure(() => dropped.sql("SET a = 1").count(), "SESSION_CLOSED", /Connect again/);
    await expectFailure(() => dropped.fromRows([{ time: new Date() }]).count(), "SESSION_CLOSED", /Connect again/);
  });
});
