import { expect, test } from "vitest";
import { projectFile, runProgram } from "../support/programs.js";
import { jar, scratchFolder } from "../support/session.js";

const python = process.env.PYSPARK_PYTHON;

test.runIf(python)("PySpark's operators get our rows whole, however long they hold them", async () => {
  const args = [projectFile("integration/support/pyspark_consumers.py"), jar, projectFile("examples/functions.ts")];
  const env = { SPARK_LOCAL_IP: "127.0.0.1" };
  const { status, stdout, stderr } = await runProgram(python, args, { env, cwd: scratchFolder()() });
  expect(status, stderr).toBe(0);
  const names = `python_udf arrow_udf pandas_udf udf_over_function udf_over_connector map_in_arrow to_pandas cache broadcast
    limit sort permanent_view to_local_iterator lazy_checkpoint lost_shuffle`;
  expect(JSON.parse(stdout)).toEqual(Object.fromEntries(names.split(/\s+/).map((name) => [name, "right"])));
});
