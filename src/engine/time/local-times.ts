// Readings of a local clock as instants, with the user's choice for those that it shows twice or never.
import { quote, SparkflintError } from "../errors.js";
import { warn } from "../warnings.js";
import { msg, option, type Wording } from "../wording.js";
import { SECONDS_PER_DAY } from "./calendar.js";
import type { WallClock } from "./grammar.js";
import { exampleZones, offsetOfLetters, zoneNamed } from "./zone-names.js";
import type { Zone } from "./zone.js";

export const REPEATED_TIMES = ["earlier", "later", "infer", "error"] as const;
export const SKIPPED_TIMES = ["error", "shift"] as const;

export interface LocalTimeOptions {
  readonly timeZone: Zone;
  /** Without it, the earlier, with a warning. */
  readonly repeatedTimes?: (typeof REPEATED_TIMES)[number] | undefined;
  readonly skippedTimes?: (typeof SKIPPED_TIMES)[number] | undefined;
}

/** Why a reading is no instant. `problem` follows "which". */
export interface Refusal {
  readonly problem: string;
  readonly cure: Wording;
}

/** It warns once, so each task makes its own. */
export class LocalTimes implements WallClock {
  private refusal: Refusal | undefined;
  private hasWarned = false;

  /** `subject` names the column in messages. `mayInfer` says that its reader could tell the hours by the order of rows. */
  constructor(
    private readonly options: LocalTimeOptions,
    private readonly subject: string,
    private readonly mayInfer = false,
  ) {}

  get isUtc(): boolean {
    return this.options.timeZone.isUtc;
  }

  /** Runs a reading that is known to fail, and gives the reason if it lies with the zone. */
  explain(read: () => unknown): Refusal | undefined {
    this.refusal = undefined;
    read();
    return this.refusal;
  }

  firstInstantFrom(wall: number): number {
    return this.options.timeZone.firstInstantFrom(wall);
  }

  instantAt(wall: number, zone = this.options.timeZone): number | undefined {
    const earlier = zone.instantAt(wall);
    if (earlier === undefined) return this.skipped(wall, zone);
    const later = wall - zone.offsetAt(wall + SECONDS_PER_DAY);
    const isRepeated = later > earlier && later + zone.offsetAt(later) === wall;
    return isRepeated ? this.repeated(earlier, later, zone) : earlier;
  }

  instantIn(wall: number, written: string): number | undefined {
    const offset = offsetOfLetters(written, this.options.timeZone, wall);
    if (offset !== undefined) return wall - offset;
    const zone = zoneNamed(written);
    if (zone) return this.instantAt(wall, zone);
    const [first, ...others] = exampleZones(written);
    if (first === undefined) return undefined;
    const cure = msg`Say which one with ${option("timeZone", first, ...others)}`;
    this.refusal = { problem: `has the letters ${quote(written)}, and they name several zones`, cure };
    return undefined;
  }

  private skipped(wall: number, zone: Zone): number | undefined {
    if (this.options.skippedTimes === "shift") return zone.firstInstantFrom(wall);
    const cure = msg`Pass ${option("skippedTimes", "shift")} to move it to the end of the gap, check ${option("timeZone")}`;
    this.refusal = { problem: `the clocks of ${zone.name} skip`, cure };
    return undefined;
  }

  private repeated(earlier: number, later: number, zone: Zone): number | undefined {
    const { repeatedTimes } = this.options;
    if (repeatedTimes === "earlier") return earlier;
    if (repeatedTimes === "later") return later;
    const twice = `the clocks of ${zone.name} show twice`;
    const choose = msg`${option("repeatedTimes", "earlier", "later")}`;
    const cure = this.mayInfer
      ? msg`Pass ${option("repeatedTimes", "infer")} to go by the order of the rows, or ${choose}`
      : msg`Choose one with ${choose}`;
    if (repeatedTimes === "error") {
      this.refusal = { problem: twice, cure };
      return undefined;
    }
    if (repeatedTimes === "infer")
      throw new SparkflintError(
        "INVALID_TIME",
        msg`${this.subject} has times that ${twice}, and only the readers of CSV and JSON go by the order of the rows. ${cure}.`,
      );
    if (!this.hasWarned)
      warn(
        "SUSPECT_TIME",
        msg`${this.subject} has times that ${twice}. Each is read as the earlier, which merges the two hours. ${cure}.`,
      );
    this.hasWarned = true;
    return earlier;
  }
}
