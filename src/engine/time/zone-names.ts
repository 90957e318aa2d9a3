// Zones as a time's own text names them: by letters such as CEST, or by a name such as US/Eastern.
import { SECONDS_PER_DAY } from "./calendar.js";
import { parseOffset, Zone } from "./zone.js";

/** By hours east of UTC: the letters that programs print for that offset alone, or almost. */
const PLAIN_LETTERS: readonly (readonly [hours: number, letters: string])[] = [
  [-10, "HST"],
  [-9, "AKST HDT"],
  [-8, "PST AKDT"],
  [-7, "MST PDT"],
  [-6, "MDT"],
  [-5, "EST CDT"],
  [-4, "EDT"],
  [-3.5, "NST"],
  [-3, "ADT ART BRT"],
  [-2.5, "NDT"],
  [0, "WET"],
  [1, "CET MET MEZ BST WEST WAT"],
  [2, "CEST MEST MESZ EET SAST CAT"],
  [3, "EEST EAT MSK IDT TRT"],
  [5, "PKT"],
  [7, "WIB ICT"],
  [8, "HKT SGT AWST WITA PHT MYT"],
  [9, "JST KST WIT"],
  [9.5, "ACST"],
  [10, "AEST"],
  [10.5, "ACDT"],
  [11, "AEDT"],
  [12, "NZST"],
  [13, "NZDT"],
];

const HOURS_OF = new Map(PLAIN_LETTERS.flatMap(([hours, all]) => all.split(" ").map((one) => [one, hours] as const)));

/** One of several things that letters may mean. */
interface Meaning {
  readonly hours: number;
  readonly example: string;
  /** The zones that use the letters so. Without it, all whose standard time has that offset. */
  readonly zones?: RegExp;
}

/** The user's zone chooses among these. Where it chooses none, the plain meaning holds, if the letters have one. */
const MEANINGS: Readonly<Record<string, readonly Meaning[]>> = {
  CST: [
    { hours: -6, example: "America/Chicago" },
    { hours: 8, example: "Asia/Shanghai" },
    { hours: -5, example: "America/Havana", zones: /Havana|Cuba/i },
  ],
  IST: [
    { hours: 5.5, example: "Asia/Kolkata" },
    { hours: 2, example: "Asia/Jerusalem", zones: /Jerusalem|Tel_Aviv|Israel/i },
    { hours: 1, example: "Europe/Dublin", zones: /Dublin|Eire/i },
  ],
  AST: [
    { hours: -4, example: "America/Halifax" },
    { hours: 3, example: "Asia/Riyadh" },
  ],
  GST: [
    { hours: 4, example: "Asia/Dubai" },
    { hours: -2, example: "Atlantic/South_Georgia" },
  ],
  SST: [
    { hours: -11, example: "Pacific/Pago_Pago" },
    { hours: 8, example: "Asia/Singapore" },
  ],
  CDT: [{ hours: -4, example: "America/Havana", zones: /Havana|Cuba/i }],
  PST: [{ hours: 8, example: "Asia/Manila", zones: /Manila/i }],
  BST: [{ hours: 6, example: "Asia/Dhaka", zones: /Dhaka|Dacca/i }],
};

/** The zones of North America, by their first letter and their word, and how many hours they are behind UTC in summer. */
const AMERICAN = [
  ["E", "Eastern", "America/New_York", 4],
  ["C", "Central", "America/Chicago", 5],
  ["M", "Mountain", "America/Denver", 6],
  ["P", "Pacific", "America/Los_Angeles", 7],
] as const;

/** Names that `Intl` does not know. Windows says "Standard Time" for a zone in both its seasons. */
const OTHER_NAMES = new Map([
  ...AMERICAN.flatMap(([letter, word, zone, behind]): [string, string][] => [
    ...[`${letter}T`, word, `${word} Time`, `${word} Standard Time`].map((name): [string, string] => [name, zone]),
    [`${letter}ST/${letter}DT`, zone],
    [`${word} Daylight Time`, `-0${behind}:00`],
  ]),
  ["CET/CEST", "Europe/Brussels"],
  ["EET/EEST", "Europe/Athens"],
  ["WET/WEST", "Europe/Lisbon"],
  ["Central European Time", "Europe/Brussels"],
  ["Central European Standard Time", "Europe/Brussels"],
  ["Central European Summer Time", "+02:00"],
  ["British Summer Time", "+01:00"],
  ["India Standard Time", "Asia/Kolkata"],
  ["China Standard Time", "Asia/Shanghai"],
  ["Japan Standard Time", "Asia/Tokyo"],
  ["Greenwich Mean Time", "+00:00"],
  ["Coordinated Universal Time", "+00:00"],
]);

const LETTERS = /^[a-z]{1,4}$/i;
/** More than there are zones. */
const REMEMBERED_NAMES = 1000;
/** Making a zone is slow, and so is failing to. */
const zonesByName = new Map<string, Zone | undefined>();

/** Seconds east of UTC. Undefined for unknown letters, and for those that name several zones, of which `zone` is none. */
export function offsetOfLetters(written: string, zone: Zone, wall: number): number | undefined {
  const letters = written.toUpperCase();
  const isMeant = ({ hours, zones }: Meaning): boolean =>
    zones
      ? zones.test(zone.name) || parseOffset(zone.name) === 3600 * hours
      : standardOffset(zone, wall) === 3600 * hours;
  const hours = MEANINGS[letters]?.find(isMeant)?.hours ?? HOURS_OF.get(letters);
  return hours === undefined ? undefined : 3600 * hours;
}

/** The least offset of the year around a time. */
function standardOffset(zone: Zone, wall: number): number {
  return Math.min(...[-120, 0, 120].map((days) => zone.offsetAt(wall + days * SECONDS_PER_DAY)));
}

/** For letters that name several zones. */
export function exampleZones(written: string): string[] {
  return (MEANINGS[written.toUpperCase()] ?? []).map(({ example }) => example);
}

/** For the letters of one season, such as `EDT`: the zone that has both. */
export function zoneOfSeason(letters: string): string | undefined {
  return OTHER_NAMES.get(letters.replace(/^([ECMP])[SD]T$/, "$1T").replace(/^([CEW]E)S?T$/, "$1T/$1ST"));
}

/** Undefined for text that is no zone's name. Letters are none, though `Intl` would guess at some. */
export function zoneNamed(written: string): Zone | undefined {
  const name = OTHER_NAMES.get(written) ?? written;
  if (LETTERS.test(name)) return undefined;
  if (!zonesByName.has(name)) {
    if (zonesByName.size >= REMEMBERED_NAMES) zonesByName.clear();
    zonesByName.set(name, tryZone(name));
  }
  return zonesByName.get(name);
}

function tryZone(name: string): Zone | undefined {
  try {
    return new Zone(name);
  } catch {
    return undefined;
  }
}

/** Whether it is an offset, known letters or a zone's name. */
export function namesZone(written: string): boolean {
  const letters = written.toUpperCase();
  const isLetters = HOURS_OF.has(letters) || Object.hasOwn(MEANINGS, letters);
  return isLetters || parseOffset(written) !== undefined || zoneNamed(written) !== undefined;
}
