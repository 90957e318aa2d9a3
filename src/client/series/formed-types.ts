// How a row's type follows the options `times` and `longs`. Nothing here exists at run time.
import type { LongForm, TimeForm } from "../output/row-forms.js";

interface TimeValues {
  bigint: bigint;
  date: Date;
  iso: string;
}

interface LongValues {
  bigint: bigint;
  number: number;
}

/** A row's type does not tell times from longs, so only what is named `time` counts as a time. */
export type Formed<Row, Times extends TimeForm, Longs extends LongForm> = [Times | Longs] extends ["bigint"]
  ? Row
  : {
      [Name in keyof Row]: FormedValue<
        Row[Name],
        Name extends "time" ? TimeValues[Times] : LongValues[Longs],
        Times,
        Longs
      >;
    };

type FormedValue<Value, OfBigint, Times extends TimeForm, Longs extends LongForm> = unknown extends Value
  ? Value
  : Value extends bigint
    ? OfBigint
    : Value extends Uint8Array | Date | string | number | boolean | null | undefined
      ? Value
      : Value extends ReadonlyMap<infer Key, infer Member>
        ? Map<FormedValue<Key, OfBigint, Times, Longs>, FormedValue<Member, OfBigint, Times, Longs>>
        : Formed<Value, Times, Longs>;
