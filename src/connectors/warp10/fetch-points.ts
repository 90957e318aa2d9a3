// The replies are taken whole before any point is passed on. The server cuts off a reader that pauses, as a slow
// operator downstream would make us; and it gives series in an order that differs from one server to the next.
import { reportProgress } from "../../engine/warnings.js";
import { nameText, type SeriesName } from "./names.js";
import { LineParser, type Points } from "./parse-lines.js";
import { type FetchRequest, filterOf } from "./selectors.js";
import type { Server } from "./server.js";
import { Spool } from "./spool.js";

/** Lines of one series, as positions in the spool. Only the first has its name. */
interface Run {
  readonly name: SeriesName;
  readonly start: number;
  readonly end: number;
}

export interface Batch {
  /** What the points' numbers of series refer to; the same in every batch. */
  readonly names: readonly SeriesName[];
  readonly points: Points;
}

const [LINE_FEED, HASH, CLOSING_BRACE] = [10, 35, 125];
const PIECE_BYTES = 1 << 18;

/** The points of the series in the order of their names. A series that several requests give comes once. */
export async function* fetchPoints(
  server: Server,
  requests: readonly FetchRequest[],
  range: Readonly<Record<string, string>>,
): AsyncGenerator<Batch> {
  const spool = new Spool();
  try {
    const byName = new Map<string, { request: FetchRequest; runs: Run[] }>();
    for (const request of requests) {
      const isWanted = filterOf(request.ignored);
      for (const run of await spoolReply(server, { selector: request.selector, ...range }, spool)) {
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

/** Adds one reply to the spool. Values are escaped, so a brace marks a name and a hash an error. */
async function spoolReply(server: Server, parameters: Readonly<Record<string, string>>, spool: Spool): Promise<Run[]> {
  const replyStart = spool.length;
  const heads: { start: number; nameEnd: number }[] = [];
  let lineStart = replyStart;
  let errorStart: number | undefined;
  for await (const chunk of server.fetch(parameters)) {
    const offset = spool.length;
    const startOfLineAt = (at: number): number => {
      const feed = chunk.lastIndexOf(LINE_FEED, at);
      return feed < 0 ? lineStart : offset + feed + 1;
    };
    for (let at = chunk.indexOf(CLOSING_BRACE); at >= 0; at = chunk.indexOf(CLOSING_BRACE, at + 1)) {
      const start = startOfLineAt(at);
      if (start !== heads.at(-1)?.start) heads.push({ start, nameEnd: offset + at + 1 });
    }
    const hash = chunk.indexOf(HASH);
    if (hash >= 0 && startOfLineAt(hash) === offset + hash) errorStart ??= offset + hash;
    lineStart = startOfLineAt(chunk.length);
    spool.append(chunk);
    reportProgress();
  }

  const textOf = (start: number, end = spool.length): string =>
    spool.read(start, Math.min(end, start + PIECE_BYTES)).toString();
  if (errorStart !== undefined) throw server.lateError(textOf(errorStart));
  // Text before the first name has no series, and a last line with no line feed may be cut short.
  const stray = textOf(replyStart, heads[0]?.start).trim() || textOf(lineStart);
  if (stray) throw server.unreadable(stray, "is no whole point. Run the query again");
  return heads.map(({ start, nameEnd }, at) => ({
    name: server.nameIn(textOf(start, nameEnd).replace(/^\S* /, "")),
    start,
    end: heads[at + 1]?.start ?? spool.length,
  }));
}
