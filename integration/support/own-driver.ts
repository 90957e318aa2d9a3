import { connect } from "../../src/client/index.js";

/** Starts the one Spark that serves the whole run. */
export default async function setup({ provide }) {
  const spark = await connect({ master: "local[2,2]", conf: { "spark.sql.shuffle.partitions": 3 } });
  provide("server", spark.driver);
  return () => spark.close();
}
