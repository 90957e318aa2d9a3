// The recursions of exponential smoothing: Hyndman and Khandakar, "Automatic time series forecasting" (2008), table 1.

export interface EtsForm {
  readonly error: "additive" | "multiplicative";
  readonly trend: "none" | "additive" | "damped";
  readonly season: "none" | "additive" | "multiplicative";
}

/** Every form has them all. Without a trend the slope and beta are 0; without a season, gamma and the one season are. */
export class EtsParameters {
  alpha = 0.5;
  beta = 0;
  gamma = 0;
  phi = 1;
  level = 0;
  slope = 0;
  /** From the first value's on. */
  readonly seasons: Float64Array;

  constructor(period: number) {
    this.seasons = new Float64Array(period);
  }
}

/** Runs over one series, as often as it is asked to, and allocates nothing for that. A missing value has no error. */
export class EtsFilter {
  /** For each step, its prediction μ. */
  readonly predictions: Float64Array;
  /** The states after the last value. The seasons stay in their places. */
  readonly last: EtsParameters;
  /** For each step, what the way back needs: the prediction without its season, that season, and the slope. */
  private readonly bases: Float64Array;
  private readonly seasons: Float64Array;
  private readonly slopes: Float64Array;

  constructor(
    private readonly values: Float64Array,
    period: number,
    private readonly isSeasonMultiplied: boolean,
  ) {
    const column = (): Float64Array => new Float64Array(values.length);
    [this.predictions, this.bases, this.seasons, this.slopes] = [column(), column(), column(), column()];
    this.last = new EtsParameters(period);
  }

  run(parameters: EtsParameters): void {
    const { values, predictions, bases, seasons, slopes, last, isSeasonMultiplied } = this;
    const { alpha, beta, gamma, phi } = parameters;
    let { level, slope } = parameters;
    const current = last.seasons;
    for (let place = 0; place < current.length; place++) current[place] = parameters.seasons[place]!;
    for (let at = 0, place = 0; at < values.length; at++) {
      const base = level + phi * slope;
      const season = current[place]!;
      const prediction = isSeasonMultiplied ? base * season : base + season;
      const error = Number.isNaN(values[at]) ? 0 : values[at]! - prediction;
      predictions[at] = prediction;
      bases[at] = base;
      seasons[at] = season;
      slopes[at] = slope;
      const levelError = isSeasonMultiplied ? error / season : error;
      level = base + alpha * levelError;
      slope = phi * slope + beta * levelError;
      current[place] = season + gamma * (isSeasonMultiplied ? error / base : error);
      if (++place === current.length) place = 0;
    }
    last.level = level;
    last.slope = slope;
  }

  /**
   * Goes back through the last run, by the chain rule. From a function's derivatives by the predictions it gives those by
   * all the parameters, in the time of one run.
   */
  differentiate(parameters: EtsParameters, byPrediction: Float64Array, result: EtsParameters): void {
    const { values, predictions, bases, seasons, slopes, isSeasonMultiplied } = this;
    const { alpha, beta, gamma, phi } = parameters;
    const bySeasons = result.seasons.fill(0);
    let [byAlpha, byBeta, byGamma, byPhi, byLevel, bySlope] = [0, 0, 0, 0, 0, 0];
    for (let at = values.length - 1, place = at % bySeasons.length; at >= 0; at--) {
      const isMissing = Number.isNaN(values[at]);
      const error = isMissing ? 0 : values[at]! - predictions[at]!;
      const bySeason = bySeasons[place]!;
      // The derivatives of the prediction by the base and by the season. The two errors are divided by the same.
      const perBase = isSeasonMultiplied ? seasons[at]! : 1;
      const perSeason = isSeasonMultiplied ? bases[at]! : 1;
      const overBase = isSeasonMultiplied ? 1 / perBase : 1;
      const overSeason = isSeasonMultiplied ? 1 / perSeason : 1;
      const levelError = error * overBase;
      const seasonError = error * overSeason;
      byAlpha += byLevel * levelError;
      byBeta += bySlope * levelError;
      byGamma += bySeason * seasonError;

      const viaLevel = (alpha * byLevel + beta * bySlope) * overBase;
      const viaSeason = gamma * bySeason * overSeason;
      const byOwn = isMissing ? 0 : byPrediction[at]! - viaLevel - viaSeason;
      byLevel += byOwn * perBase - (isSeasonMultiplied ? viaSeason * seasonError : 0);
      bySeasons[place] = bySeason + byOwn * perSeason - (isSeasonMultiplied ? viaLevel * levelError : 0);
      byPhi += (byLevel + bySlope) * slopes[at]!;
      bySlope = phi * (byLevel + bySlope);
      place = (place === 0 ? bySeasons.length : place) - 1;
    }
    result.alpha = byAlpha;
    result.beta = byBeta;
    result.gamma = byGamma;
    result.phi = byPhi;
    result.level = byLevel;
    result.slope = bySlope;
  }
}
