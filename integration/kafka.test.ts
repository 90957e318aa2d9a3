// Streams from and to a real Kafka, on a driver of their own, which has Spark's connector.
import { delimiter } from "node:path";
import { connect } from "sparkflint";
import { afterAll, beforeAll, expect, test } from "vitest";
import { findSpark } from "../src/client/launch/find-spark.js";
import { expectFailure } from "../test/support/assertions.js";
import { startKafka } from "./support/kafka.js";
import { scratchFolder } from "./support/session.js";
import { at, bySymbol, nanosAt, QUOTES, quotes, TRADES, trades } from "./support/streams.js";
import { jarsOf } from "./support/test-jars.js";

let spark;
let kafka;
let broker;

beforeAll(async () => {
  const { version } = await findSpark(undefined);
  const jars = await jarsOf([
    `org.apache.spark:spark-sql-kafka-0-10_2.13:${version}`,
    // Any patch release of this one fits, and not every mirror has each.
    `org.apache.spark:spark-token-provider-kafka-0-10_2.13:${version.replace(/\d+$/, "0")}`,
    "org.apache.kafka:kafka-clients:3.9.1",
    "org.apache.commons:commons-pool2:2.12.0",
  ]);
  const conf = { "spark.driver.extraClassPath": jars.join(delimiter) };
  await Promise.all([
    startKafka().then((started) => (kafka = started)),
    connect({ master: "local[2]", conf, onWarning() {} }).then((session) => (spark = session)),
  ]);
  broker = { "kafka.bootstrap.servers": kafka.servers };
});

afterAll(async () => {
  await spark?.close();
  await kafka?.stop();
});

/** Messages of one key stay in order. */
function send(topic, messages) {
  const rows = messages.map(([key, value]) => ({ time: new Date(0), key, value }));
  return spark
    .fromRows(rows, { schema: "time timestamp, key string, value string" })
    .write("kafka", { ...broker, topic });
}

const asMessages = (rows) => rows.map((row) => [String(row.symbol), JSON.stringify(row)]);

const live = (subscribe, valueSchema, options = {}) =>
  spark.readStream("kafka", {
    ...broker,
    subscribe,
    valueSchema,
    startingOffsets: "earliest",
    lateness: "2s",
    ...options,
  });

test("trades and quotes go in as JSON, and joined rows come out", async () => {
  await send("trades", asMessages(trades(0, 20)));
  await send("quotes", asMessages(quotes(0, 20)));
  const joined = live("trades", TRADES).asofJoin(live("quotes", QUOTES), { key: "symbol" });
  const options = { ...broker, topic: "joined", keyColumn: "symbol", checkpoint: scratchFolder()(), buckets: 2 };
  await using query = await joined.writeStream("kafka", options);
  await query.caughtUp();
  await send("trades", asMessages(trades(20, 40)));
  await send("quotes", asMessages(quotes(20, 30)));
  await query.caughtUp();
  expect(await query.progress()).toMatchObject({
    watermark: nanosAt(27.25),
    waitingFor: "quotes",
    inputRows: 110,
    lateRows: 0,
  });

  const messages = await spark
    .read("kafka", { ...broker, subscribe: "joined", timeColumn: "timestamp", sequence: "offset" })
    .toArray();
  const rows = messages.map(({ key, value }) => {
    const row = JSON.parse(Buffer.from(value).toString());
    expect(key && Buffer.from(key).toString()).toBe(row.symbol);
    return { ...row, time: BigInt(Date.parse(row.time)) * 1_000_000n };
  });
  const latestBid = ({ time, symbol }) =>
    quotes(0, 30).findLast((quote) => quote.symbol === symbol && quote.time <= time)?.bid ?? null;
  const expected = [...trades(0, 20), ...trades(20, 40)]
    .filter(({ time }) => time < at(27.25))
    .map((trade) => ({ ...trade, bid: latestBid(trade), time: BigInt(Date.parse(trade.time)) * 1_000_000n }));
  expect(bySymbol(rows)).toEqual(bySymbol(expected));
});

test("a malformed message is an error with its topic and offset, or is dropped and counted", async () => {
  const trade = (second, more = {}) => JSON.stringify({ time: at(second), symbol: "IBM", size: second, ...more });
  const malformed = [
    trade(2, { size: "many" }),
    "not JSON",
    `${trade(3)}\n${trade(4)}`,
    `[${trade(5)}]`,
    '{"size":1}',
    `${trade(6)}}`,
    "",
    "null",
    null,
  ];
  await send(
    "mixed",
    [trade(0), trade(1, { extra: true }), ...malformed, trade(7), trade(60)].map((value) => ["same", value]),
  );
  const drain = async (options, name) => {
    const query = await live("mixed", TRADES, options).writeStream("memory", {
      name,
      checkpoint: scratchFolder()(),
      trigger: "availableNow",
      buckets: 1,
    });
    await query.done();
    return query.progress();
  };
  await expectFailure(
    () => drain({}, "strict"),
    "INVALID_VALUE",
    'offset 2 of the topic "mixed"',
    '"many"',
    "invalidMessages",
  );
  const progress = await drain({ invalidMessages: "drop", sequence: "offset" }, "lenient");
  expect(progress).toMatchObject({ inputRows: 4 + malformed.length, invalidRows: malformed.length });
  const rows = await spark.table("lenient").toArray();
  expect(rows.map(({ size, offset }) => [size, offset])).toEqual([
    [0, 0n],
    [1, 1n],
    [7, 11n],
  ]);
  await expectFailure(() => live("mixed", "at timestamp"), "UNKNOWN_COLUMN", '"at"', "timeColumn");
});
