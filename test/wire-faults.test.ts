// A scripted server stands in for faults of the wire, which a real Spark does not make on request.
import { setTimeout as sleep } from "node:timers/promises";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { anyPack } from "@bufbuild/protobuf/wkt";
import { Metadata, Server, ServerCredentials, status } from "@grpc/grpc-js";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseAddress } from "../src/client/connect/address.js";
import { ConnectClient } from "../src/client/connect/client.js";
import { RetryInfoSchema } from "../src/client/connect/generated/google/rpc/error_details_pb.js";
import { StatusSchema } from "../src/client/connect/generated/google/rpc/status_pb.js";
import { SparkConnectService } from "../src/client/connect/generated/spark/connect/base_pb.js";
import { SparkflintError } from "../src/engine/errors.js";
import { expectFailure } from "./support/assertions.js";

const COMPLETE = "complete";
const VERSION = { case: "sparkVersion", value: {} };

/** A client of a server that has these handlers, by the names of their methods. */
async function clientOf(handlers, patience = undefined, parameters = "") {
  const server = new Server();
  for (const [name, handle] of Object.entries(handlers)) {
    const { input, output, name: path, methodKind } = SparkConnectService.method[name];
    server.register(
      `/${SparkConnectService.typeName}/${path}`,
      handle,
      (response) => Buffer.from(toBinary(output, create(output, response))),
      (bytes) => fromBinary(input, bytes),
      { unary: "unary", server_streaming: "serverStream", client_streaming: "clientStream" }[methodKind],
    );
  }
  const port = await new Promise((resolve) =>
    server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  const client = new ConnectClient(parseAddress(`sc://127.0.0.1:${port}/${parameters}`), patience);
  onTestFinished(() => client.close().then(() => server.forceShutdown()));
  return client;
}

async function idsOf(client, control = undefined) {
  const ids = [];
  for await (const { responseId } of client.execute({}, control)) ids.push(responseId);
  return ids;
}

/** Each call to execute or reattach plays the next script: response ids, then how the stream ends. */
async function play(...scripts) {
  const calls = [];
  const handler = (name) => (call) => {
    calls.push([name, call.request.lastResponseId].join(" ").trim());
    const [ids, ending] = scripts.shift();
    for (const responseId of ids) call.write({ responseId });
    if (ending === COMPLETE) call.write({ responseType: { case: "resultComplete", value: {} } });
    if (ending?.code) call.emit("error", ending);
    else call.end();
  };
  const client = await clientOf({ executePlan: handler("executePlan"), reattachExecute: handler("reattachExecute") });
  return { ids: await idsOf(client), calls };
}

/** A unary handler that fails in these ways, and then answers. */
const failing = (...errors) => vi.fn((_, reply) => reply(errors.shift() ?? null, {}));
const alwaysCut = (call, reply) => (reply ? reply(cut) : call.emit("error", cut));
const silent = () => undefined;

function busyFor(millis) {
  const retryInfo = anyPack(RetryInfoSchema, create(RetryInfoSchema, { retryDelay: { nanos: millis * 1e6 } }));
  const metadata = new Metadata();
  metadata.set(
    "grpc-status-details-bin",
    Buffer.from(toBinary(StatusSchema, create(StatusSchema, { details: [retryInfo] }))),
  );
  return { code: status.RESOURCE_EXHAUSTED, details: "busy", metadata };
}

const cut = { code: status.UNAVAILABLE, details: "Connection dropped" };

test("a stream that ends before its completion is reattached, not taken as the result", async () => {
  expect(await play([["1"]], [["2"], COMPLETE])).toEqual({
    ids: ["1", "2"],
    calls: ["executePlan", "reattachExecute 1"],
  });
});

test("a plan is sent again only if the server has never heard of it", async () => {
  expect((await play([[], cut], [["1"], COMPLETE])).calls).toEqual(["executePlan", "reattachExecute"]);
  const unknown = { code: status.INTERNAL, details: "[INVALID_HANDLE.OPERATION_NOT_FOUND] no such operation" };
  expect((await play([[], cut], [[], unknown], [["1"], COMPLETE])).calls).toEqual([
    "executePlan",
    "reattachExecute",
    "executePlan",
  ]);
});

test("an operation lost in mid-result is an error", async () => {
  const lost = { code: status.INTERNAL, details: "[INVALID_HANDLE.OPERATION_NOT_FOUND] no such operation" };
  await expectFailure(() => play([["1"]], [[], lost]), "SPARK_ERROR", /OPERATION_NOT_FOUND/);
});

test("a plan that arrives after all, as it is sent again, is reattached", async () => {
  const unknown = { code: status.INTERNAL, details: "[INVALID_HANDLE.OPERATION_NOT_FOUND] no such operation" };
  const known = { code: status.INTERNAL, details: "[INVALID_HANDLE.OPERATION_ALREADY_EXISTS] it is there" };
  const { calls } = await play([[], cut], [[], unknown], [[], known], [["1"], COMPLETE]);
  expect(calls).toEqual(["executePlan", "reattachExecute", "executePlan", "reattachExecute"]);
});

test("analysis, settings and uploads are tried again after a cut, but not after an error of Spark's", async () => {
  const [analyzePlan, config, upload] = [failing(cut, cut), failing(cut), failing(cut)];
  const addArtifacts = (call, reply) => call.resume().on("end", () => upload(call, reply));
  const client = await clientOf({ analyzePlan, config, addArtifacts });
  await Promise.all([client.analyze(VERSION, {}), client.configure({}), client.upload("a", new Uint8Array(1))]);
  expect([analyzePlan, config, upload].map(({ mock }) => mock.calls.length)).toEqual([3, 2, 2]);

  const refusing = await clientOf({ analyzePlan: failing({ code: status.INTERNAL, details: "no such table" }) });
  await expectFailure(() => refusing.analyze(VERSION, {}), "SPARK_ERROR", /no such table/);
});

test("the first call is tried again only if the server asks, and no sooner than it asks", async () => {
  const wrong = await clientOf({ analyzePlan: failing(cut) });
  await expectFailure(() => wrong.greet(), "UNREACHABLE");

  const starting = await clientOf({ analyzePlan: failing(busyFor(400)) });
  const started = performance.now();
  await starting.greet();
  expect(performance.now() - started).toBeGreaterThan(390);
  expect((await play([["1"], busyFor(1)], [["2"], COMPLETE])).ids).toEqual(["1", "2"]);
});

test("an outage that outlasts our patience is an error, and a final error ends it at once", async () => {
  const down = { analyzePlan: alwaysCut, executePlan: alwaysCut, reattachExecute: alwaysCut };
  const impatient = await clientOf(down, { silenceMillis: 60_000, retryMillis: 100 });
  const finalError = () => new SparkflintError("DRIVER_FAILED", "It has died.");
  const bereaved = await clientOf(down, { silenceMillis: 60_000, retryMillis: 600_000, finalError });
  for (const call of [(client) => client.analyze(VERSION, {}), idsOf]) {
    await expectFailure(() => call(impatient), "UNREACHABLE", /tried for 0\.1 s.*may still finish.*Connection dropped/);
    await expectFailure(() => call(bereaved), "DRIVER_FAILED");
  }
});

test("an abort ends the wait and the tidying up, and the job is cancelled when the server is back", async () => {
  let isDown = true;
  const released = vi.fn((_, reply) => reply(null, {}));
  const client = await clientOf({
    ...{ analyzePlan: alwaysCut, config: alwaysCut, executePlan: alwaysCut, reattachExecute: alwaysCut },
    releaseExecute: (call, reply) => (isDown ? alwaysCut : released)(call, reply),
  });
  await expect(client.analyze(VERSION, { signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
  await expect(idsOf(client, { signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
  await expectFailure(() => client.analyze(VERSION, undefined), "UNREACHABLE");
  isDown = false;
  await vi.waitFor(() => expect(released).toHaveBeenCalledOnce(), 20_000);
});

test("a frozen server meets a deadline, and a slow one that answers the keepalive does not", async () => {
  const frozen = await clientOf(
    { analyzePlan: silent, config: silent, executePlan: silent, reattachExecute: silent },
    { silenceMillis: 120, retryMillis: 100 },
  );
  for (const call of [() => frozen.analyze(VERSION, {}), () => idsOf(frozen)])
    await expectFailure(call, "UNREACHABLE", /no answer for 0\.12 s/);

  const config = failing();
  const analyzePlan = vi.fn(async (_, reply) => {
    while (config.mock.calls.length < 3) await sleep(20);
    reply(null, {});
  });
  await (await clientOf({ analyzePlan, config }, { silenceMillis: 600, retryMillis: 0 })).analyze(VERSION, {});
  expect(analyzePlan).toHaveBeenCalledOnce();
});

test("a result is fetched whole while its reader stalls, and is then read in order", async () => {
  const batch = (index) => ({ case: "arrowBatch", value: { data: Buffer.alloc(1 << 20, index) } });
  let isSent = false;
  const executePlan = async (call) => {
    for (let index = 0; index < 60; index++)
      await new Promise((written) => call.write({ responseId: `${index}`, responseType: batch(index) }, written));
    call.end();
  };
  const reattachExecute = (call) => {
    isSent = call.request.lastResponseId === "59";
    call.write({ responseType: { case: "resultComplete", value: {} } });
  };
  const seen = [];
  for await (const { responseType } of (await clientOf({ executePlan, reattachExecute })).execute({}, undefined)) {
    await vi.waitUntil(() => isSent, 30_000);
    seen.push(Buffer.compare(responseType.value.data, batch(seen.length).value.data));
  }
  expect(seen).toEqual(Array(60).fill(0));
});

test("a server that repeats the credentials does not get them into an error", async () => {
  const details = "bad key s3cr+t, and bad token t; that is it";
  const refusal = { code: status.UNAUTHENTICATED, details };
  const handlers = { analyzePlan: failing(refusal), executePlan: (call) => call.emit("error", refusal) };
  const client = await clientOf(handlers, undefined, ";token=t;x-api-key=s3cr%2Bt");
  for (const call of [() => client.greet(), () => idsOf(client)])
    await expectFailure(call, "UNAUTHENTICATED", "bad key …, and bad token …; that is it");
});
