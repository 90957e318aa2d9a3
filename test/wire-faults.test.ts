// A scripted server stands in for faults of the wire, which a real Spark does not make on request.
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { Server, ServerCredentials, status } from "@grpc/grpc-js";
import { expect, onTestFinished, test } from "vitest";
import { parseAddress } from "../src/client/connect/address.js";
import { ConnectClient } from "../src/client/connect/client.js";
import { SparkConnectService } from "../src/client/connect/generated/spark/connect/base_pb.js";
import { expectFailure } from "./support/assertions.js";

const COMPLETE = "complete";

/** Each call to execute or reattach plays the next script: response ids, then how the stream ends. */
async function play(...scripts) {
  const calls = [];
  const server = new Server();
  for (const name of ["executePlan", "reattachExecute"]) {
    const { input, output, name: path } = SparkConnectService.method[name];
    const handle = (call) => {
      calls.push([name, call.request.lastResponseId].join(" ").trim());
      const [ids, ending] = scripts.shift();
      for (const responseId of ids) call.write({ responseId });
      if (ending === COMPLETE) call.write({ responseType: { case: "resultComplete", value: {} } });
      if (ending?.code) call.emit("error", ending);
      else call.end();
    };
    const encode = (response) => Buffer.from(toBinary(output, create(output, response)));
    server.register(
      `/${SparkConnectService.typeName}/${path}`,
      handle,
      encode,
      (bytes) => fromBinary(input, bytes),
      "serverStream",
    );
  }
  const port = await new Promise((resolve) =>
    server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  const client = new ConnectClient(parseAddress(`sc://127.0.0.1:${port}`));
  onTestFinished(() => client.close().then(() => server.forceShutdown()));
  const ids = [];
  for await (const { responseId } of client.execute({}, undefined)) ids.push(responseId);
  return { ids, calls };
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
