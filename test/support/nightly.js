// A nightly job over revised readings. It is plain JavaScript, so that a process that is to be killed can run it too.
const HOUR = 3_600_000;
const START = Date.UTC(2024, 0, 1);

export const dayOf = (night) => new Date(START + 24 * HOUR * night).toISOString().slice(0, 10);

function flightsOf(session, first, end) {
  const rows = [];
  for (let hour = 24 * first + 1; hour < 24 * end; hour += hour % 24 === 21 ? 4 : 2) {
    const [night, time] = [Math.floor(hour / 24), new Date(START + hour * HOUR)];
    // One airport is shut on most days, so its state has to be passed on.
    const airport = hour % 24 === 1 && night % 7 === 0 ? "EWR" : hour % 4 === 1 ? "JFK" : "LGA";
    rows.push({ time, day: dayOf(night), airport, delay: (hour * hour) % 47 });
  }
  return session.fromRows(rows);
}

/** What had been published by the end of a night. Each reading is revised after 4 hours, and again after 30. */
function weatherUntil(session, end) {
  const rows = [];
  for (let hour = 0; hour < 24 * end; hour += 6) {
    for (const [after, wind] of [
      [0.5, hour % 13],
      [4, hour % 11],
      [30, -1],
    ]) {
      const [time, published] = [hour, hour + after].map((at) => new Date(START + at * HOUR));
      if (hour + after < 24 * end) rows.push({ time, published, wind });
    }
  }
  return session.fromRows(rows);
}

/** The features and the states of the nights [first, end). */
export function features(session, s, first, end, resume) {
  const summarizers = [s.mean("delay"), s.ewma("wind"), s.beta("delay", "wind").minCount(3), s.countDistinct("delay")];
  const joined = flightsOf(session, first, end).asofJoin(weatherUntil(session, end), { knownAt: "published" });
  const options = { key: "airport", resume };
  return { rows: joined.addSummaryColumns(summarizers, options), states: joined.summaryState(summarizers, options) };
}

/** Each night reads the states of the one before, so any night can run again. `disturb` gets the rows first. */
export async function runNight(session, s, lake, night, disturb = (rows) => rows) {
  const statesOf = (one) => `${lake}/states/${dayOf(one)}`;
  const resume = night === 0 ? undefined : session.readParquet(statesOf(night - 1));
  const { rows, states } = features(session, s, night, night + 1, resume);
  const written = await disturb(rows).writeParquet(`${lake}/features`, {
    partitionBy: "day",
    replace: { day: dayOf(night) },
  });
  await states.writeParquet(statesOf(night), { mode: "overwrite" });
  return written;
}
