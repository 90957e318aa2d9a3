import type { Command } from "commander";
import type { JoinOptions, OverlapOptions } from "../client/index.js";
import { addJoinCommand } from "./join-command.js";

export function addOverlapCommand(program: Command): void {
  addJoinCommand<JoinOptions & OverlapOptions>(program, {
    name: "overlap",
    operator: "overlapJoin",
    summary: "Pair the left and right rows that overlap in time",
    example: "overlap trades.csv halts.csv --key symbol --right-end end",
    rightColumn: "rightEnd",
    join: (left, right, options) => left.overlapJoin(right, options),
  });
}
