// The options of streams. Each travels with a source, in its internal option `stream`.
import * as p from "../parameters/parameters.js";

/** What each live input says for itself. */
export const LIVE_PARAMETERS = {
  lateness: p.optional(
    p.duration,
    "Of a stream: how far a row may lie behind the latest time seen, such as `5s`. Later ones are dropped and counted.",
  ),
  maxAhead: p.withDefault(
    p.duration,
    "1d",
    "Of a stream: a row that lies further ahead of the driver's clock is dropped and counted.",
  ),
};

/** What holds for all the inputs of a query. */
export const QUERY_PARAMETERS = {
  buckets: p.withDefault(
    p.wholeNumber(1, 4096),
    8,
    "Of a stream: into how many parts its keys are divided, each with a state of its own. Fixed for a checkpoint.",
  ),
  maxLag: p.optional(
    p.duration,
    "Of a stream: how far the watermark may trail the most advanced input. By default an idle input holds it back.",
  ),
};

export const STREAM_PARAMETERS = {
  ...LIVE_PARAMETERS,
  ...QUERY_PARAMETERS,
  // What `waitingFor` calls the input.
  name: p.internal(p.optional(p.text)),
};

export type StreamOptions = p.Parsed<typeof STREAM_PARAMETERS>;
