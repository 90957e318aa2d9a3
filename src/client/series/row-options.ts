// The options of the operators that relate rows to one another: the declared ones, with names of columns kept as types.
import type {
  AddGroupSummaryArguments,
  DiffArguments,
  DropDuplicatesArguments,
  RankArguments,
  SummarizeSessionsArguments,
  SummarizeVolumeBarsArguments,
  TimeInStateArguments,
  TopArguments,
} from "./parameter-types.js";
import type { OneOrMany } from "./row-types.js";
import type { KeyOptions } from "./series-options.js";

export interface ChangeOptions<Key extends string = string> extends KeyOptions<Key>, Pick<DiffArguments, "n"> {}

export interface GroupSummaryOptions<Key extends string = string> extends Pick<AddGroupSummaryArguments, "key"> {
  readonly key?: OneOrMany<Key>;
}

export interface CrossSectionOptions<Key extends string = string> extends Pick<RankArguments, "key"> {
  readonly key?: OneOrMany<Key>;
}

export interface RankOptions<Key extends string = string>
  extends CrossSectionOptions<Key>, Omit<RankArguments, "column" | "key"> {}

export interface DropDuplicatesOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<DropDuplicatesArguments, "key"> {}

/** A value that a column can be named after. */
export type PivotName = string | number | bigint | boolean;

export interface PivotOptions<Name extends PivotName = PivotName, Key extends string = string> extends KeyOptions<Key> {
  /** The values of `by` that get a column, in its order. */
  readonly names: OneOrMany<Name>;
}

export type TopOptions = Omit<TopArguments, "n" | "column">;

export interface RunOptions<Key extends string = string, Changes extends string = string>
  extends KeyOptions<Key>, Pick<SummarizeSessionsArguments, "gap"> {
  /** A new run starts where this column differs from the row before. */
  readonly changes?: Changes;
}

export interface VolumeBarOptions<Key extends string = string, Volume extends string = string>
  extends KeyOptions<Key>, Pick<SummarizeVolumeBarsArguments, "size"> {
  /** A column of numbers that are not negative. A missing one counts as 0. */
  readonly volume: Volume;
}

export interface TimeInStateOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<TimeInStateArguments, "column" | "key"> {}
