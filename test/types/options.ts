// Checked by `npm run typecheck`, never run. The option types follow the declarations.
import { local } from "sparkflint";

const session = local();
const series = session.readCsv("a.csv", { decimal: ",", begin: new Date(), expand: { begin: "1h" } });

series.asofJoin(series, { direction: "<=", tolerance: 0, skipNulls: true });
// @ts-expect-error No such choice.
series.asofJoin(series, { direction: "backwards" });
// @ts-expect-error Only asofJoin has it.
series.leftJoin(series, { skipNulls: true });
// @ts-expect-error The method is required.
series.fill("x", { maxGap: "1s" });
// @ts-expect-error A number.
session.readCsv("a.csv", { skipLines: "2" });
// @ts-expect-error Only our code sets it.
session.readParquet("a", { findsTime: true });
