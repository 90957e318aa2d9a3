// The months, as spreadsheets in Western languages write them.

/** From 3 letters, which `monthNumber` then looks up. */
export const MONTH_NAME = "(?<monthName>[a-zäçéû]{3,10})";

/** English, and then what differs in German, French, Spanish, Italian, Portuguese, Dutch and the Nordic languages. */
const MONTHS = [
  "january januari janvier enero gennaio janeiro jänner",
  "february februari février febrero febbraio fevereiro",
  "march märz mrz mars marzo março maart mrt marts",
  "april avril abril aprile",
  "may maio mayo maggio mei maj",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august augusti augustus août agosto",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro desember",
];

/** By each start of a name. One that begins two months, as `jui` does, has none. */
const MONTH_BY_START = new Map<string, number | undefined>();
for (const [index, names] of MONTHS.entries()) {
  for (const name of names.split(" ")) {
    for (let length = 3; length <= name.length; length++) {
      const start = name.slice(0, length);
      const isOfAnother = MONTH_BY_START.has(start) && MONTH_BY_START.get(start) !== index + 1;
      MONTH_BY_START.set(start, isOfAnother ? undefined : index + 1);
    }
  }
}

/** From 1. Undefined for a word that begins no month's name. */
export function monthNumber(name: string): number | undefined {
  return MONTH_BY_START.get(name.toLowerCase());
}
