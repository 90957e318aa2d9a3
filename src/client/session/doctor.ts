import { findJava } from "../launch/find-java.js";
import { findJavaAndSpark, namedLine } from "../launch/find-spark.js";
import { connect } from "./open.js";
import { BRIDGE_JAR, requireBridge, VERSION } from "../package-files.js";
import type { Session } from "./session.js";

export interface Finding {
  readonly subject: string;
  readonly isFine: boolean;
  /** What was found; or what is wrong, and what to do. */
  readonly detail: string;
}

const JOB_MILLIS = 180_000;

/** Checks what a session needs, in order, and stops at the first thing that is wrong. */
export async function* diagnose({
  remote = process.env.SPARK_REMOTE,
  master,
}: { remote?: string; master?: string } = {}): AsyncGenerator<Finding> {
  let spark: Session | undefined;
  const isRemote = Boolean(remote) && master === undefined;
  const checks: Record<string, () => Promise<string> | string> = {
    Bridge() {
      requireBridge();
      return `sparkflint ${VERSION}, ${BRIDGE_JAR}`;
    },
    async Java() {
      const java = isRemote ? undefined : await findJava(namedLine(undefined));
      return java ? `Java ${java.version}, ${java.command}` : "not needed for a running server";
    },
    async Spark() {
      if (isRemote) return "the server's own";
      const { spark: found } = await findJavaAndSpark(undefined);
      return `Spark ${found.version}, ${found.home ?? "from Maven"}`;
    },
    async Session() {
      spark = await (isRemote ? connect(remote!) : connect({ master: master ?? "local[*]" }));
      return `the bridge runs on Spark ${(await spark.sql<{ v: string }>("SELECT split(version(), ' ')[0] AS v").first({ signal: AbortSignal.timeout(JOB_MILLIS) }))!.v}`;
    },
    async "Node on the executors"() {
      const ticks = spark!.clock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-01 00:01" }).repartition(8);
      const rows = await ticks
        .addColumns({ node: ["string", () => process.version] })
        .toArray({ signal: AbortSignal.timeout(JOB_MILLIS) });
      return [...new Set(rows.map(({ node }) => node))].join(", ");
    },
  };
  try {
    for (const [subject, check] of Object.entries(checks)) {
      const finding = await (async () => check())().then(
        (detail) => ({ subject, isFine: true, detail }),
        ({ name, message }: Error) => ({
          subject,
          isFine: false,
          detail:
            name === "TimeoutError"
              ? `No task ran in ${JOB_MILLIS / 1000} s. Check that the cluster has free cores and memory.`
              : message,
        }),
      );
      yield finding;
      if (!finding.isFine) return;
    }
  } finally {
    await spark?.close();
  }
}
