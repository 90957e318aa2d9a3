// What a column's name says about times.

/** A name that is the time's, and nothing else's. */
export const TIME_NAME = /^(time|timestamp|datetime|date|ts|epoch)$/i;

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(" "));

const DATE_WORDS = wordSet("date day datum tag data dato fecha dia jour tarih päivä дата 日期 日付 날짜");
const HOUR_WORDS = wordSet("hour hr he hh stunde heure hora ora uur timme");
const CLOCK_WORDS = wordSet(
  "time clock tod hhmm hhmmss start begin from zeit uhrzeit von beginn horaire début orario tijd tijdstip van tid " +
    "klockslag klokkeslett aika klo czas godzina čas saat время 时间 時間 時刻 시간",
);
/** They may stand beside those, and still mean the row's own time of day. */
const FILLERS = wordSet("local utc gmt lst of day the interval period beginning ending stamp mm ss h m s et cet");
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

export function namesHour(name: string): boolean {
  const words = wordsOf(name);
  return words.some((word) => HOUR_WORDS.has(word)) && words.every((word) => HOUR_WORDS.has(word) || FILLERS.has(word));
}

/** Whether it is the name of the clock that goes with that date: `Time`, `start_time`, or `trade_time` for `trade_date`. */
export function namesClock(name: string, dateName: string): boolean {
  const ofDate = wordsOf(dateName);
  const isClockWord = (word: string): boolean => CLOCK_WORDS.has(word) || HOUR_WORDS.has(word);
  const words = wordsOf(name);
  return (
    words.some(isClockWord) && words.every((word) => isClockWord(word) || FILLERS.has(word) || ofDate.includes(word))
  );
}

/** Whether its clocks are lengths of time, or events of the day. */
export function namesOtherClock(name: string): boolean {
  return NOT_A_CLOCK.test(name);
}

export function mentionsTime(name: string): boolean {
  return TIME_NAME.test(name) || namesDate(name) || wordsOf(name).some((word) => CLOCK_WORDS.has(word));
}
