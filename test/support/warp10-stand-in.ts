// As much of a Warp 10 server as the connector uses. warp10-stand-in.test.ts holds it to a real one's recorded answers.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";

const [EARLIEST, LATEST] = [-(2n ** 63n), 2n ** 63n - 1n];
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
  const snap = (degrees, range) =>
    doubleText((Math.floor(((Number(degrees) + range / 2) / range) * 2 ** 32) * range) / 2 ** 32 - range / 2);
  const [latitude, longitude] = position.split(":");
  return `/${position && `${snap(latitude, 180)}:${snap(longitude, 360)}`}/${elevation}`;
}

function matcher(selector) {
  const [, name, list] = /^(.*)\{(.*)\}$/.exec(selector) ?? refuse(400, "Bad Request");
  const test = (condition) => {
    if (!condition.startsWith("~")) return (text) => text === condition.replace(/^=/, "");
    try {
      const form = new RegExp(`^(?:${condition.slice(1)})$`, "s");
      return (text) => text !== undefined && form.test(text);
    } catch {
      return refuse(500, `Unclosed group near index 1\n${condition.slice(1)}`);
    }
  };
  const ofClass = test(decodeURIComponent(name));
  const conditions = list
    .split(",")
    .filter(Boolean)
    .map((pair) => {
      const [, label, condition] = /^([^=~]*)(.*)$/.exec(pair).map(decodeURIComponent);
      const passes = condition === "=" ? (text) => text === undefined : test(condition);
      return (labels) => passes(labels.get(label));
    });
  return (series) => ofClass(series.className) && conditions.every((passes) => passes(series.labels));
}

class Store {
  series = new Map();

  update(text) {
    const run = [];
    let current;
    const flush = () => run.splice(0).forEach(([time, rest]) => current.points.set(time, rest));
    for (const line of text.split("\n").map((own) => own.trim())) {
      if (line === "" || line.startsWith("#")) continue;
      const bad = () => refuse(400, `Error when updating data: Parse error in '${line}'`);
      const [, time, position, elevation, name, value] =
        /^=?(-?\d+)\/([^/]*)\/(\S*) +(?:([^\s']+\{\S*\}) +)?(.*)$/.exec(line) ?? bad();
      if (name) current = (flush(), this.named(name));
      if (!current) bad();
      run.push([BigInt(time), [storedPlace(position, elevation), storedValue(value) ?? bad()]]);
    }
    flush();
  }

  named(text) {
    const [, className, list] = /^(.*)\{(.*)\}$/.exec(text);
    const pairs = list
      .split(",")
      .filter(Boolean)
      .map((pair) => pair.split("=", 2).map(decodeURIComponent));
    const labels = new Map([...new Map([...pairs, [".app", "test"]])].sort());
    // A real server writes labels in no fixed order.
    const name = `${escape(decodeURIComponent(className))}{${[...labels].reverse().map((pair) => pair.map(escape).join("="))}}`;
    if (!this.series.has(name))
      this.series.set(name, { name, className: decodeURIComponent(className), labels, points: new Map() });
    return this.series.get(name);
  }

  matching(selectors) {
    return selectors.split(/\s+/).flatMap((selector) => [...this.series.values()].filter(matcher(selector)).reverse());
  }

  fetch(query) {
    if (!query.has("end")) refuse(400, "Missing 'end' or 'start' and 'timespan' parameter.");
    const [start, end] = [BigInt(query.get("start") ?? EARLIEST), BigInt(query.get("end") ?? LATEST)].sort((a, b) =>
      a < b ? -1 : 1,
    );
    return this.matching(query.get("selector"))
      .flatMap(({ name, points }) => {
        const newestFirst = [...points].sort(([a], [b]) => (a < b ? 1 : -1));
        const after = query.has("boundary.post")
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

/** `fault`, where a test sets it, sees each answer first, and returns true if it has answered in its own way. */
export async function startStandIn(unitsPerSecond = 1_000_000) {
  const store = new Store();
  const standIn = { requests: [], fault: undefined, readToken: "READ_TOKEN", writeToken: "WRITE_TOKEN" };
  const answer = (route, query, { headers }, body) => {
    const token = headers["x-warp10-token"];
    if (route === "exec") return `[${unitsPerSecond},"3.5.0"]`;
    if (token !== (route === "update" ? standIn.writeToken : standIn.readToken)) refuse(403, "Invalid token.");
    if (route === "fetch") return store.fetch(query);
    if (route === "find")
      return store
        .matching(query.get("selector"))
        .map(({ name }) => `${name}\n`)
        .join("");
    const type = headers["content-type"];
    store.update(
      type === "application/gzip"
        ? gunzipSync(body).toString()
        : body.toString(/utf-8/i.test(type) ? "utf8" : "latin1"),
    );
    return "";
  };
  const server = createServer(async (request, response) => {
    const [url, body] = [new URL(request.url, "http://stand-in"), await buffer(request)];
    const route = url.pathname.replace("/api/v0/", "");
    const query =
      route === "fetch" && request.method === "POST" ? new URLSearchParams(body.toString()) : url.searchParams;
    standIn.requests.push({ route, query, body, at: performance.now() });
    if (route === "fetch" || route === "exec") response.setHeader("X-Warp10-Timeunit", unitsPerSecond);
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
