// A user's program with functions, for node and for tsx.
import { connect } from "../../dist/client/index.js";
import { addEverything, failDeepDown } from "../../test/fixtures/closures.js";

const spark = await connect();
const series = spark.fromRows([{ time: new Date(0), v: 2 }]);
const { number, text } = await addEverything(series, 10).first();
const failure = await failDeepDown(series)
  .count()
  .catch((error) => error.message);
console.log(JSON.stringify({ number, text, failure }));
await spark.close();
