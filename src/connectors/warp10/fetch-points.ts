// The replies are taken whole before any point is passed on. The server cuts off a reader that pauses, as a slow
// operator downstream would make us; and it gives series in an order that differs from one server to the next.
import { reportProgress } from "../../engine/warnings.js";
import { CLOSING_BRACE, HASH, LINE_FEED } from "../ascii.js";
import { nameText, type SeriesName } from "./names.js";
import { LineParser, type Points } from "./parse-lines.js";
import { type FetchRequest, seriesFilter } from "./selectors.js";
import type { Server } from "./server.js";
import { Spool } from "./spool.js";

/** Lines of one series, as positions in the spool. Only the first has its name. */
interface Run {
  readonly name: SeriesName;
  readonly start: number;
  readonly end: number;
}

export interface FetchedPoints {
  /** `points.series` holds positions in this list, which is the same for all the points of one fetch. */
  readonly names: readonly SeriesName[];
  readonly points: Points;
}

const PIECE_BYTES = 1 << 18;

/** The points of the series in the order of their names. A series that several requests give comes once. */
export async function* fetchPoints(
  server: Server,
  requests: readonly FetchRequest[],
  interval: Readonly<Record<string, string>>,
): AsyncGenerator<FetchedPoints> {
  const spool = new Spool();
  try {
    const byName = new Map<string, { request: FetchRequest; runs: Run[] }>();
    for (const request of requests) {
      const isWanted = seriesFilter(request.ignored);
      for (const run of await spoolReply(server, { selector: request.selector, ...interval }, spool)) {
        if (!isWanted(run.name)) continue;
        const text = nameText(run.name);
        const known = byName.get(text);
        if (!known) byName.set(text, { request, runs: [run] });
        // Within one reply a name comes again for another owner's series, or where series are interleaved.
        else if (known.request === request) known.runs.push(run);
      }
    }

    const series = [...byName.keys()].sort().map((text) => byName.get(text)!.runs);
    const names = series.map((runs) => runs[0]!.name);
    let current = 0;
    const parser = new LineParser({
      seriesOf: () => current,
      fail(line) {
        throw server.unreadable(line, "is no whole point. Run the query again");
      },
    });
    for (; current < series.length; current++) {
      for (const { start, end } of series[current]!) {
        for (let at = start; at < end; at += PIECE_BYTES)
          for (const points of parser.push(spool.read(at, Math.min(end, at + PIECE_BYTES)))) yield { names, points };
      }
    }
    yield { names, points: parser.take() };
  } finally {
    spool.close();
  }
}

/**
 * Adds one reply to the spool, and finds where each series' lines lie, without parsing them. Values are escaped, so a brace
 * can only end the name of a series, and a hash at the start of a line can only begin an error.
 */
async function spoolReply(server: Server, parameters: Readonly<Record<string, string>>, spool: Spool): Promise<Run[]> {
  const replyStart = spool.length;
  const heads: { start: number; nameEnd: number }[] = [];
  let lineStart = replyStart;
  let errorStart: number | undefined;
  for await (const piece of server.fetch(parameters)) {
    const offset = spool.length;
    const startOfLineAt = (at: number): number => {
      const feed = piece.lastIndexOf(LINE_FEED, at);
      return feed < 0 ? lineStart : offset + feed + 1;
    };
    for (let at = piece.indexOf(CLOSING_BRACE); at >= 0; at = piece.indexOf(CLOSING_BRACE, at + 1)) {
      const start = startOfLineAt(at);
      if (start !== heads.at(-1)?.start) heads.push({ start, nameEnd: offset + at + 1 });
    }
    const hash = piece.indexOf(HASH);
    if (hash >= 0 && startOfLineAt(hash) === offset + hash) errorStart ??= offset + hash;
    lineStart = startOfLineAt(piece.length);
    spool.append(piece);
    reportProgress();
  }

  const spooledText = (start: number, end = spool.length): string =>
    spool.read(start, Math.min(end, start + PIECE_BYTES)).toString();
  if (errorStart !== undefined) throw server.lateError(spooledText(errorStart));
  // Text before the first name has no series, and a last line with no line feed may be cut short.
  const stray = spooledText(replyStart, heads[0]?.start).trim() || spooledText(lineStart);
  if (stray) throw server.unreadable(stray, "is no whole point. Run the query again");
  return heads.map(({ start, nameEnd }, at) => ({
    name: server.nameIn(spooledText(start, nameEnd).replace(/^\S* /, "")),
    start,
    end: heads[at + 1]?.start ?? spool.length,
  }));
}
