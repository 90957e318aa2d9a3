// Hyndman and Khandakar, "Automatic time series forecasting" (2008), section 2.6.
import type { EtsForm } from "../fitting/ets-filter.js";
import * as p from "../parameters/parameters.js";
import { ERROR, type EtsSearch, FIRST_STARTS, FURTHER_STARTS, impliedError, searchEts, SEASON, TREND } from "./ets.js";
import { correctedAkaikeIC, defineModel, Failure, type Fit, type History } from "./model.js";

/** A form whose AICc is within this of the best after the first starts gets the further ones too. */
const CONTENDING = 10;

/** `forms` come simplest first, and the simpler wins a tie. */
function fitBest(history: History, forms: readonly EtsForm[]): Fit | Failure {
  const isPositive = !history.values.some((value) => value <= 0);
  const score = (fit: Fit | Failure): number => (fit instanceof Failure ? Infinity : correctedAkaikeIC(fit));
  let contenders: { search: EtsSearch; fit: Fit | Failure }[] = [];
  for (const form of forms.filter(({ error }) => isPositive || error === "additive")) {
    const search = searchEts(history, form);
    const fit = search(FIRST_STARTS);
    if (score(fit) === -Infinity) return fit;
    contenders.push({ search, fit });
    const least = Math.min(...contenders.map((one) => score(one.fit)));
    contenders = contenders.filter((one) => score(one.fit) <= least + CONTENDING);
  }
  return contenders
    .map(({ search }) => search(FURTHER_STARTS))
    .reduce((best, fit) => (score(fit) < score(best) ? fit : best));
}

export const autoEts = defineModel(
  {
    name: "autoEts",
    description: "The `ets` with the least AICc, among the forms that the data allow.",
    parameters: {
      error: p.optional(ERROR, "By default it is chosen."),
      trend: p.optional(TREND, "By default it is chosen."),
      season: p.optional(SEASON, "By default it is chosen."),
    },
  },
  (args) => {
    const fixedError = impliedError(args, "autoEts") ?? args.error;
    const among = <Choice>(fixed: Choice | undefined, { choices }: p.Parameter<Choice>): readonly Choice[] =>
      fixed === undefined ? (choices as Choice[]) : [fixed];
    const forms = among(args.season, SEASON)
      .flatMap((season) => among(args.trend, TREND).map((trend) => ({ trend, season })))
      .flatMap((parts) => among(fixedError, ERROR).map((error) => ({ error, ...parts })))
      .filter(({ error, season }) => error === "multiplicative" || season !== "multiplicative");
    return {
      cost: 250,
      needsPositiveValues: fixedError === "multiplicative",
      fit: (history) => fitBest(history, forms),
    };
  },
);
