import type { Command } from "commander";
import type { AsofOptions, JoinOptions } from "../client/index.js";
import { addJoinCommand } from "./join-command.js";

export function addAsofCommand(program: Command): void {
  addJoinCommand<JoinOptions & AsofOptions>(program, {
    name: "asof",
    operator: "asofJoin",
    summary: "Add to each left row the nearest right row in time",
    example: "asof trades.csv quotes.csv --key symbol --tolerance 5s",
    rightColumn: "knownAt",
    join: (left, right, options) => left.asofJoin(right, options),
  });
}
