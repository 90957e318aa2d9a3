// As much of a Warp 10 server as the connector uses. warp10.test.ts holds it to a real one's recorded answers.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";

const [EARLIEST, LATEST] = [-(2n ** 63n), 2n ** 63n - 1n];
export const OWNERS = ["11111111-1111-1111-1111-111111111111", "22222222-2222-2222-2222-222222222222"];
const SERVER_LABELS = [".app", ".owner", ".producer"];
const escape = (text) =>
  encodeURIComponent(text).replace(/[~!'()]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`);
const html = (text) =>
  text.replace(/[&<>"']/g, (c) => `&${{ "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "apos" }[c]};`);

function refuse(status, message) {
  throw Object.assign(new Error(message), { status });
}

function doubleText(value) {
  if (!Number.isFinite(value)) return String(value);
  if (Object.is(value, -0)) return "-0.0";
  const [digits, exponent] = String(value).split("e");
  return (digits.includes(".") ? digits : `${digits}.0`) + (exponent ? `E${Number(exponent)}` : "");
}

function storedValue(text) {
  if (/^[+-]?\d+$/.test(text))
    return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? String(BigInt(text)) : undefined;
  if (/^(t|f|true|false)$/i.test(text)) return text[0].toUpperCase();
  if (/^(NaN|-?Infinity|[+-]?[\d.]+(e[+-]?\d+)?)$/i.test(text))
    return doubleText(/^-0\.0*$/.test(text) ? 0 : Number(text));
  if (/^(['"]).*\1$/s.test(text)) return `'${escape(decodeURIComponent(text.slice(1, -1)))}'`;
  if (/^(b64|hex):/.test(text))
    return `b64:${Buffer.from(text.slice(4), text[0] === "b" ? "base64" : "hex").toString("base64url")}`;
  return text.startsWith("[") ? "b64:packed" : undefined;
}

function storedPlace(position, elevation) {
  if (position === "") return `//${elevation}`;
  const wrapped = (degrees) => degrees - 360 * Math.floor((degrees + 180) / 360);
  const snap = (degrees, range) =>
    doubleText((Math.floor(((degrees + range / 2) / range) * 2 ** 32) * range) / 2 ** 32 - range / 2);
  let [latitude, longitude] = position.split(":").map(Number);
  if (!Number.isFinite(latitude)) [latitude, longitude] = [-90, -180];
  // It goes on over the pole.
  if (Math.abs(latitude) > 90) [latitude, longitude] = [Math.sign(latitude) * 180 - latitude, longitude + 180];
  return `/${snap(latitude, 180)}:${snap(wrapped(longitude), 360)}/${elevation}`;
}

function testOf(condition) {
  if (!condition.startsWith("~")) return (text) => text === condition.replace(/^=/, "");
  try {
    // Of the syntax that only Java has, it knows the flag for any case.
    const [, anyCase, pattern] = /^~(\(\?i\))?(.*)$/s.exec(condition);
    const form = new RegExp(`^(?:${pattern})$`, anyCase ? "si" : "s");
    return (text) => text !== undefined && form.test(text);
  } catch {
    return refuse(500, `Unclosed group near index 1\n${condition.slice(1)}`);
  }
}

/** The token's conditions replace the selector's. `weight` is the number of comparisons for each series. */
function parseSelector(selector, { labels = {}, owners = [OWNERS[0]] }) {
  const [, name, list] = /^(.*)\{(.*)\}$/.exec(selector) ?? refuse(400, "Bad Request");
  const own = list
    .split(",")
    .filter(Boolean)
    .map((pair) => /^([^=~]*)(.*)$/.exec(pair).slice(1).map(decodeURIComponent))
    .filter(([label]) => !SERVER_LABELS.includes(label));
  const conditions = [...new Map([...own, ...Object.entries(labels)])];
  const tests = conditions.map(([label, condition]) => {
    const passes = condition === "=" ? (text) => text === undefined : testOf(condition);
    return (series) => passes(series.labels.get(label));
  });
  return {
    isOfClass: testOf(decodeURIComponent(name)),
    matches: (series) => owners.includes(series.labels.get(".owner")) && tests.every((passes) => passes(series)),
    weight: [decodeURIComponent(name), ...conditions].join().split("|").length,
  };
}

/** A real server writes labels in no fixed order. */
function nameOf({ className, labels }, exposes) {
  const shown = [...labels].filter(([label]) => exposes || (label !== ".owner" && label !== ".producer"));
  return `${escape(className)}{${shown.reverse().map((pair) => pair.map(escape).join("="))}}`;
}

function timeIn(query, name) {
  const time = BigInt(query.get(name) ?? EARLIEST);
  return time >= EARLIEST && time <= LATEST ? time : refuse(400, `Invalid format for parameter '${name}'.`);
}

class Store {
  series = new Map();
  /** Comparisons of a series with a selector. A real server makes them for every series of the class. */
  work = 0;

  update(text, token) {
    const run = [];
    let current;
    const flush = () => run.splice(0).forEach(([time, rest]) => current.points.set(time, rest));
    for (const line of text.split("\n").map((own) => own.trim())) {
      if (line === "" || line.startsWith("#")) continue;
      const bad = () => refuse(400, `Error when updating data: Parse error in '${line}'`);
      const [, time, position, elevation, name, value] =
        /^=?(-?\d+)\/([^/]*)\/(\S*) +(?:([^\s']+\{\S*\}) +)?(.*)$/.exec(line) ?? bad();
      if (name) current = (flush(), this.named(name, token));
      if (!current) bad();
      run.push([BigInt(time), [storedPlace(position, elevation), storedValue(value) ?? bad()]]);
    }
    flush();
  }

  named(text, { labels: forced = {}, owner = OWNERS[0] }) {
    const [, className, list] = /^(.*)\{(.*)\}$/.exec(text);
    const pairs = list
      .split(",")
      .filter(Boolean)
      .map((pair) => pair.split("=", 2).map(decodeURIComponent));
    const own = { ...forced, ".app": "test", ".owner": owner, ".producer": owner };
    const labels = new Map([...new Map([...pairs, ...Object.entries(own)])].sort());
    const series = { className: decodeURIComponent(className), labels, points: new Map() };
    const name = nameOf(series, true);
    if (!this.series.has(name)) this.series.set(name, series);
    return this.series.get(name);
  }

  matching(query, token) {
    const found = query
      .get("selector")
      .split(/\s+/)
      .flatMap((selector) => {
        const { isOfClass, matches, weight } = parseSelector(selector, token);
        const scanned = [...this.series.values()].filter(({ className }) => isOfClass(className));
        this.work += weight * scanned.length;
        return scanned.filter(matches).reverse();
      });
    return found
      .slice(0, query.get("gcount") ?? undefined)
      .map((series) => ({ ...series, name: nameOf(series, token.exposes) }));
  }

  fetch(query, token) {
    if (!query.has("end")) refuse(400, "Missing 'end' or 'start' and 'timespan' parameter.");
    let [start, end] = [timeIn(query, "start"), timeIn(query, "end")].sort((a, b) => (a < b ? -1 : 1));
    const earliest = token.period === undefined ? token.start : BigInt.asIntN(64, (token.end ?? end) - token.period);
    if (earliest > start) start = earliest;
    if (token.end < end) end = token.end;
    return this.matching(query, token)
      .flatMap(({ name, points }) => {
        const newestFirst = [...points].sort(([a], [b]) => (a < b ? 1 : -1));
        const after =
          query.has("boundary.post") && token.post !== 0
            ? newestFirst.filter(([time]) => time > end).slice(-query.get("boundary.post"))
            : [];
        const chosen = [...after, ...newestFirst.filter(([time]) => time >= start && time <= end)].slice(
          0,
          query.get("count") ?? undefined,
        );
        return chosen.map(([time, [place, value]], at) =>
          at === 0 ? `${time}${place} ${name} ${value}\n` : `=${time}${place} ${value}\n`,
        );
      })
      .join("");
  }
}

/**
 * `fault`, where a test sets it, sees each answer first, and returns true if it has answered in its own way.
 *
 * `tokens` has each token's rights. One that `writes` has an `owner`, and `labels` that it forces. One that reads has
 * `owners`, which it `exposes` or not; `labels` as conditions; a `start` and an `end`, or in place of the start a
 * `period`, which counts back from its own end or else the request's; and `post: 0` if it gives no boundary.
 */
export async function startStandIn(unitsPerSecond = 1_000_000) {
  const store = new Store();
  const tokens = { READ_TOKEN: {}, WRITE_TOKEN: { writes: true } };
  const standIn = { store, tokens, requests: [], fault: undefined, readToken: "READ_TOKEN", writeToken: "WRITE_TOKEN" };
  const answer = (route, query, { url, headers }, body) => {
    const token = tokens[headers["x-warp10-token"]];
    if (url.length > 8192) refuse(414, "URI Too Long");
    if (route === "exec") return `[${unitsPerSecond},"3.5.0"]`;
    if (route !== "update" && body.length > 200_000) refuse(400, "Unable to parse form content");
    if (!token || Boolean(token.writes) !== (route === "update")) refuse(403, "Invalid token.");
    if (route === "fetch") return store.fetch(query, token);
    if (route === "find")
      return store
        .matching(query, token)
        .map(({ name }) => `${name}\n`)
        .join("");
    const type = headers["content-type"];
    store.update(
      type === "application/gzip"
        ? gunzipSync(body).toString()
        : body.toString(/utf-8/i.test(type) ? "utf8" : "latin1"),
      token,
    );
    return "";
  };
  const server = createServer(async (request, response) => {
    const [url, body] = [new URL(request.url, "http://stand-in"), await buffer(request)];
    const route = url.pathname.replace("/api/v0/", "");
    const query =
      /fetch|find/.test(route) && request.method === "POST" ? new URLSearchParams(body.toString()) : url.searchParams;
    standIn.requests.push({ route, query, body, at: performance.now() });
    if (route === "fetch" || route === "exec") response.setHeader("X-Warp10-Timeunit", unitsPerSecond);
    // A real server then ends its reply only by closing.
    if (request.headers.connection === "close") response.removeHeader("Transfer-Encoding");
    try {
      const text = answer(route, query, request, body);
      if (standIn.fault?.({ route, query, body, text, response })) return;
      const zips = text !== "" && request.headers["accept-encoding"] === "gzip";
      response.writeHead(200, zips ? { "Content-Encoding": "gzip" } : {}).end(zips ? gzipSync(text) : text);
    } catch ({ status = 500, message }) {
      response
        .writeHead(status)
        .end(`<html>\n<head>\n<title>Error ${status} ${html(message)}</title>\n</head>\n<body></body>\n</html>\n`);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(standIn, {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => (server.closeAllConnections(), void server.close()),
  });
}
