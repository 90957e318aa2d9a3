// What a picture shows, as data. Times are in milliseconds.
import type { Zone } from "../../engine/time/zone.js";

export interface Interval {
  readonly from: number;
  readonly to: number;
}

/** A pixel's rows: the times of the first and the last, and four of their values. */
export interface Bar extends Interval {
  /** Of its line in the legend, and so of its colour. */
  readonly name: string;
  /** Where one name has several lines, as the folds of a backtest do, it tells them apart. */
  readonly stroke?: string;
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
}

/** One step of a forecast's interval. */
export interface Band {
  readonly name: string;
  readonly stroke: string;
  readonly time: number;
  readonly lower: number;
  readonly upper: number;
}

/** It has its own scale of values. */
export interface Panel {
  readonly label: string | undefined;
  readonly lines: readonly Bar[];
  readonly candles?: readonly Bar[];
  /** The line that a forecast goes on from, which needs no colour. */
  readonly history?: readonly Bar[];
  readonly bands?: readonly Band[];
  readonly rules?: readonly number[];
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly title: string | undefined;
  readonly zone: Zone;
  readonly extent: Interval;
  readonly panels: readonly Panel[];
  readonly shades: readonly Interval[];
}

export function barsOf({ lines, candles = [], history = [] }: Panel): Bar[] {
  return [...lines, ...candles, ...history];
}

/** One panel grows to hold every rule. Of several, those whose values span a rule show it, or else the nearest does. */
export function withRules(panels: readonly Panel[], rules: readonly number[]): Panel[] {
  const ranges = panels.map((panel) =>
    barsOf(panel).reduce(
      ({ least, most }, { low, high }) => ({ least: Math.min(least, low), most: Math.max(most, high) }),
      { least: Infinity, most: -Infinity },
    ),
  );
  const distances = rules.map((rule) => ranges.map(({ least, most }) => Math.max(0, least - rule, rule - most)));
  return panels.map((panel, at) => ({
    ...panel,
    rules: rules.filter((_, rule) => distances[rule]![at] === Math.min(...distances[rule]!)),
  }));
}
