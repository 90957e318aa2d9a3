// Starts streaming queries through Spark Connect, and asks after them.
import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Control } from "../backend/backend.js";
import { withDefaults } from "../backend/spark-options.js";
import type { RunningStream, StreamTarget } from "../backend/streams.js";
import type { ConnectClient } from "../connect/client.js";
import type {
  StreamingQueryCommandResult,
  StreamingQueryCommandSchema,
  StreamingQueryInstanceId,
  WriteStreamOperationStartSchema,
} from "../connect/generated/spark/connect/commands_pb.js";
import { EXACT_TIME_FORMATS } from "../output/csv-output.js";
import type { Bridge } from "./bridge.js";
import { asMessages } from "./kafka.js";
import * as r from "./relations.js";
import { batchOf } from "./stream-progress.js";

type Start = MessageInitShape<typeof WriteStreamOperationStartSchema>;
type Question = NonNullable<MessageInitShape<typeof StreamingQueryCommandSchema>["command"]>;

const PROVIDER = "spark.sql.streaming.stateStore.providerClass";
const ROCKSDB = "org.apache.spark.sql.execution.streaming.state.RocksDBStateStoreProvider";
/** With it a batch uploads only what it has changed. */
const CHANGELOG = "spark.sql.streaming.stateStore.rocksdb.changelogCheckpointing.enabled";
/** Spark opens a state store for each partition, and commits each in every batch, so more than can run at once only cost time. */
const PARTITIONS = "spark.sql.shuffle.partitions";

export class StreamQueries {
  /** A query takes the session's settings as it starts, so one starts at a time. */
  private starting: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly client: ConnectClient,
    private readonly bridge: Bridge,
  ) {}

  async start(rows: r.Relation, target: StreamTarget, control: Control): Promise<RunningStream> {
    const started = this.starting.then(() => this.startAlone(rows, target, control));
    this.starting = started.catch(() => undefined);
    return this.handleOf(await started);
  }

  private async startAlone(
    rows: r.Relation,
    target: StreamTarget,
    control: Control,
  ): Promise<StreamingQueryInstanceId> {
    const { client } = this;
    const [provider, changelog, partitions] = await client.settings([PROVIDER, CHANGELOG, PARTITIONS], control);
    control?.signal?.throwIfAborted();
    // From here on a signal must not leave a query running that nobody holds. The handle stops it.
    const steady = { ...control, signal: undefined };
    await client.configure({
      [PROVIDER]: /rocksdb/i.test(provider!) ? provider! : ROCKSDB,
      [CHANGELOG]: changelog === "" ? "true" : changelog!,
      [PARTITIONS]: String(Math.min(target.steps.buckets, this.bridge.mostSlots)),
    });
    try {
      const command = r.commandPlan({ case: "writeStreamOperationStart", value: startOf(rows, target) });
      let id: StreamingQueryInstanceId | undefined;
      for await (const { responseType } of this.bridge.execute(command, steady))
        if (responseType.case === "writeStreamOperationStartResult") id = responseType.value.queryId;
      return id!;
    } finally {
      await client.configure({ [PARTITIONS]: partitions! });
    }
  }

  private handleOf(queryId: StreamingQueryInstanceId): RunningStream {
    const ask = async (command: Question, signal?: AbortSignal): Promise<StreamingQueryCommandResult["resultType"]> => {
      const plan = r.commandPlan({ case: "streamingQueryCommand", value: { queryId, command } });
      let result: StreamingQueryCommandResult["resultType"] = { case: undefined };
      for await (const { responseType } of this.client.execute(plan, { signal }))
        if (responseType.case === "streamingQueryCommandResult") result = responseType.value.resultType;
      return result;
    };
    return {
      id: queryId.id,
      async recentBatches() {
        const result = await ask({ case: "recentProgress", value: true });
        return result.case === "recentProgress"
          ? result.value.recentProgressJson.flatMap((json) => batchOf(json) ?? [])
          : [];
      },
      async waitForEnd(millis) {
        const result = await ask({ case: "awaitTermination", value: { timeoutMs: BigInt(millis) } });
        return result.case === "awaitTermination" && result.value.terminated;
      },
      waitForData: async (signal) => void (await ask({ case: "processAllAvailable", value: true }, signal)),
      stop: async () => void (await ask({ case: "stop", value: true })),
    };
  }
}

function startOf(
  rows: r.Relation,
  { format, path, table, checkpoint, trigger, messages, ...target }: StreamTarget,
): Start {
  // Spark would cut the times of text to milliseconds.
  const defaults = /^(csv|json)$/i.test(format) ? EXACT_TIME_FORMATS : {};
  return {
    input: messages ? asMessages(rows, messages.key) : rows,
    format,
    outputMode: "append",
    queryName: target.name ?? "",
    options: { ...withDefaults(defaults, target.options), checkpointLocation: checkpoint },
    partitioningColumnNames: [...target.partitionBy],
    ...(path !== undefined && { sinkDestination: { case: "path", value: path } }),
    ...(table !== undefined && { sinkDestination: { case: "tableName", value: r.literalNames(table) } }),
    ...(trigger === "availableNow" && { trigger: { case: "availableNow", value: true } }),
    ...(typeof trigger === "number" && {
      trigger: { case: "processingTimeInterval", value: `${trigger} milliseconds` },
    }),
  };
}
