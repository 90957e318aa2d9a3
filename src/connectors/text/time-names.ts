// What a column's name says about times.
import { namesZone } from "../../engine/time/zone-names.js";

/** A name that is the time's, and nothing else's. */
export const TIME_NAME = /^(time|timestamp|datetime|date|ts|epoch)$/i;

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(" "));

const DATE_WORDS = wordSet("date day datum tag data dato fecha dia jour tarih päivä дата 日期 日付 날짜");
const CLOCK_WORDS = wordSet(
  "time timestamp clock tod hhmm hhmmss zeit uhrzeit zeitpunkt horaire horário orario tijd tijdstip tid tidspunkt " +
    "klockslag klokkeslett aika klo czas godzina čas saat время 时间 時間 時刻 시간",
);
const HOUR_WORDS = wordSet("hour hr he hh stunde heure hora ora uur timme");
/** These name a clock only where the cells are clocks. */
const START_WORDS = wordSet("start begin from von beginn anfang début inicio van");
/** They may stand beside those, and still mean the row's own time of day. So may a zone's letters. */
const FILLERS = wordSet("local lst of day the interval period beginning ending stamp mm ss h m s ms sec seconds");
const SINCE_MIDNIGHT = /midnight|(ms|sec|second|minute)s?.?of.?day/i;
const NOT_A_CLOCK =
  /duration|elapsed|length|dauer|durée|pace|lap|moving|total|avg|average|delay|spent|sleep|sunrise|sunset|moon|dawn|dusk/i;

/** In lower case. `<TIME>` has one, and `StartTime` two. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  );
}

export function namesDate(name: string): boolean {
  return wordsOf(name).some((word) => DATE_WORDS.has(word));
}

/** Whether it is the name of the clock that goes with that date: `Time`, `start_time`, or `trade_time` for `trade_date`. */
export function namesClock(name: string, dateName: string): boolean {
  const ofDate = wordsOf(dateName);
  const isClockWord = (word: string): boolean => CLOCK_WORDS.has(word) || HOUR_WORDS.has(word) || START_WORDS.has(word);
  const isFiller = (word: string): boolean => FILLERS.has(word) || ofDate.includes(word) || isZoneLetters(word);
  const words = wordsOf(name);
  return (
    SINCE_MIDNIGHT.test(name) || (words.some(isClockWord) && words.every((word) => isClockWord(word) || isFiller(word)))
  );
}

/** The same, for a name that could mean nothing else. `HR` is also a heart rate. */
export function namesTimeOfDay(name: string, dateName: string): boolean {
  const isPlainWord = (word: string): boolean => CLOCK_WORDS.has(word) || (HOUR_WORDS.has(word) && word.length > 2);
  return SINCE_MIDNIGHT.test(name) || (wordsOf(name).some(isPlainWord) && namesClock(name, dateName));
}

function isZoneLetters(word: string): boolean {
  return word.length <= 4 && namesZone(word.toUpperCase());
}

/** Whether its clocks are lengths of time, or events of the day. */
export function namesOtherClock(name: string): boolean {
  return NOT_A_CLOCK.test(name);
}

export function mentionsTime(name: string): boolean {
  return (
    TIME_NAME.test(name) ||
    namesDate(name) ||
    wordsOf(name).some((word) => CLOCK_WORDS.has(word) || START_WORDS.has(word))
  );
}
