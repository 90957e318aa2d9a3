// Requests to a Warp 10 server. No error from here holds the token.
import { type IncomingMessage, request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { pipeline, type Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import { quote, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import type { Secrets } from "../connector.js";
import { parseName, type SeriesName } from "./names.js";
import { msg, option, type Wording } from "../../engine/wording.js";

const baseUrl = p.parameter("text", (value, role) => {
  const url = typeof value === "string" && URL.canParse(value) ? new URL(value) : undefined;
  // The error does not repeat it, as it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search)
    throw p.invalid(
      msg`${role} must be the server's address, such as "https://warp10.example:8080", with no user, password or query.`,
    );
  return `${url.origin}${url.pathname.replace(/(\/api\/v0(\/\w*)?)?\/?$/, "")}/api/v0`;
});

const headerText = p.parameter("text", (value, role) => {
  if (typeof value === "string" && /^[!-~]+$/.test(value.trim())) return value.trim();
  throw p.invalid(msg`${role} must be text in printable ASCII. Check the token.`);
});

export const SERVER_PARAMETERS = {
  url: p.required(baseUrl, "The server's address, such as `https://warp10.example:8080`."),
  token: p.optional(
    headerText,
    "The token itself. A client keeps it out of plans and logs, but the text of SQL shows it.",
  ),
  tokenEnv: p.optional(
    p.text,
    "The environment variable that holds the token: the client's, or else that of the driver and the executors.",
  ),
  tokenSecret: p.optional(p.text, "The name under which the setting `spark.flint.secret.<name>` holds the token."),
  serverUnit: p.optional(p.oneOf("ms", "us", "ns"), "The server's unit of time. By default the server is asked."),
  timeout: p.withDefault(p.positiveDuration, "2min", "How long the server may be silent."),
};

export interface Access {
  readonly url: string;
  readonly token: string | undefined;
  readonly tokenEnv: string | undefined;
  readonly tokenSecret: string | undefined;
  readonly timeoutMillis: number;
}

export function serverAccess({
  url,
  token,
  tokenEnv,
  tokenSecret,
  timeout,
}: p.Parsed<typeof SERVER_PARAMETERS>): Access {
  return { url, token, tokenEnv, tokenSecret, timeoutMillis: Math.min(2 ** 31 - 1, Math.ceil(Number(timeout) / 1e6)) };
}

const NANOS = { ms: 1_000_000, us: 1000, ns: 1 };
/** The pauses after the server has said that we are too quick. */
const THROTTLED_MILLIS = [500, 2000, 8000];
/** The server takes about 8 KB as a request's line and headers. */
const QUERY_BYTES = 4000;
const FORM = "application/x-www-form-urlencoded";
/** A token shorter than this may well be a part of another word. */
const SHORT_TOKEN = 10;
const CHECK_URL = msg`Check the ${option("url")}`;
const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", quot: '"', apos: "'", amp: "&" };

export class Server {
  private readonly token: string;

  constructor(
    private readonly access: Access,
    secrets: Secrets,
  ) {
    this.token = headerText.parse(findToken(access, secrets), "Warp 10's token");
  }

  /** The nanoseconds in the server's unit of time. A fetch has it in a header even when refused, so a write token will do. */
  async unit(given: keyof typeof NANOS | undefined): Promise<number> {
    const reply = await this.send(
      "GET",
      `fetch?${String(new URLSearchParams({ selector: "=sparkflint.none{}", start: "0", end: "0" }))}`,
    );
    reply.destroy();
    const told = 1e9 / Number(reply.headers["x-warp10-timeunit"] ?? (given ? NaN : await this.askUnit()));
    if (!Object.values(NANOS).includes(told)) {
      if (given) return NANOS[given];
      throw p.invalid(
        msg`${this.access.url} does not tell its unit of time. ${CHECK_URL}, or pass ${option("serverUnit", "ms", "us", "ns")}.`,
      );
    }
    if (given && NANOS[given] !== told)
      throw p.invalid(
        msg`${option("serverUnit")} is "${given}", but the server counts in units of ${told} ns. Leave it out.`,
      );
    return told;
  }

  /** The series that match. Those of different owners may have one name. */
  async find(selector: string, more: Readonly<Record<string, string>> = {}): Promise<SeriesName[]> {
    const query = encoded(new URLSearchParams({ selector, ...more, showerrors: "" }));
    const reply = await (query.length + this.token.length < QUERY_BYTES
      ? this.sendUntilAccepted("GET", `find?${query}`)
      : this.sendUntilAccepted("POST", "find", FORM, Buffer.from(query)));
    const lines = (await this.readBody(reply)).split("\n");
    const error = lines.find((line) => line.startsWith("#"));
    if (error !== undefined) throw this.lateError(error);
    return lines.filter((line) => line.trim()).map((line) => this.nameIn(line.trim()));
  }

  nameIn(text: string): SeriesName {
    const name = parseName(text);
    if (name) return name;
    throw this.unreadable(text, msg`names no series. ${CHECK_URL}`);
  }

  /** The reply's text in pieces. It ends only if the whole of it has come. */
  async *fetch(parameters: Readonly<Record<string, string>>): AsyncGenerator<Buffer> {
    const form = encoded(new URLSearchParams({ ...parameters, format: "text", showerrors: "" }));
    yield* this.streamBody(await this.sendUntilAccepted("POST", "fetch", FORM, Buffer.from(form)));
  }

  async update(gzipped: Uint8Array): Promise<void> {
    await this.readBody(await this.sendUntilAccepted("POST", "update", "application/gzip", gzipped));
  }

  /** For the error line with which a server ends a reply that it has already begun with the status 200. */
  lateError(line: string): SparkflintError {
    const trace = new URLSearchParams(`t=${line.replace(/^# ERROR: /, "")}`).get("t")!;
    const cause = this.shown(trace.split("\n")[0]!);
    return this.failure(`failed in mid-answer: ${cause}. Run the query again, or see the server's log.`);
  }

  /** For text in a reply that is not what it should be. */
  unreadable(text: string, problem: Wording): SparkflintError {
    return this.failure(msg`sent ${quote(this.shown(text))}, which ${problem}.`);
  }

  private async askUnit(): Promise<string | undefined> {
    const reply = await this.send("POST", "exec", "text/plain; charset=UTF-8", Buffer.from("REV STU"));
    return /^\[(\d+),/.exec(await this.readBody(reply))?.[1];
  }

  private async sendUntilAccepted(...call: Parameters<Server["send"]>): Promise<IncomingMessage> {
    for (let attempt = 0; ; attempt++) {
      const reply = await this.send(...call);
      if (reply.statusCode === 200) return reply;
      const page = await this.readBody(reply);
      if (reply.statusCode === 429 && attempt < THROTTLED_MILLIS.length) {
        await sleep(THROTTLED_MILLIS[attempt]);
        continue;
      }
      const message = (/<title>(?:Error \d+ )?(.*?)<\/title>/s.exec(page)?.[1] ?? page.replace(/<[^>]*>/g, " "))
        .replace(/&(\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity)
        .replace(/\s+/g, " ");
      const cause = this.shown(message.trim()).replace(/\.$/, "");
      throw this.failure(msg`answered ${String(reply.statusCode)}: ${cause}. ${cureFor(message)}.`);
    }
  }

  private send(method: string, route: string, type?: string, body?: Uint8Array): Promise<IncomingMessage> {
    const { url, timeoutMillis } = this.access;
    const headers = {
      "X-Warp10-Token": this.token,
      "Accept-Encoding": "gzip",
      // Without it, the server marks the end of a reply by closing the connection, which cannot be told from a cut.
      Connection: "keep-alive",
      ...(type && { "Content-Type": type }),
    };
    return new Promise((resolve, reject) => {
      let reply: IncomingMessage | undefined;
      // No connection is reused: a worker's event loop stands still between tasks, and would not see that it was closed.
      const options = { method, headers, timeout: timeoutMillis, agent: false };
      const call = (url.startsWith("https:") ? httpsRequest : httpRequest)(`${url}/${route}`, options, (given) => {
        reply = given;
        resolve(given);
      });
      call.on("timeout", () =>
        (reply ?? call).destroy(
          this.failure(
            msg`gave no whole answer (silent for ${timeoutMillis} ms). ${CHECK_URL} and the network, or raise the option ${option("timeout")}.`,
          ),
        ),
      );
      call.on("error", (error) => reject(this.broken(error, msg`${CHECK_URL} and the network`))).end(body);
    });
  }

  private async *streamBody(reply: IncomingMessage): AsyncGenerator<Buffer> {
    const isZipped = reply.headers["content-encoding"] === "gzip";
    const body: Readable = isZipped ? pipeline(reply, createGunzip({ chunkSize: 1 << 18 }), () => undefined) : reply;
    try {
      yield* body as AsyncIterable<Buffer>;
    } catch (error) {
      throw this.broken(
        error as Error,
        "The server or a proxy cut it off. Run the query again, or see the server's log",
      );
    }
  }

  private async readBody(reply: IncomingMessage): Promise<string> {
    const pieces: Buffer[] = [];
    for await (const piece of this.streamBody(reply)) pieces.push(piece);
    return Buffer.concat(pieces).toString();
  }

  private broken(error: NodeJS.ErrnoException, cure: Wording): SparkflintError {
    if (error instanceof SparkflintError) return error;
    return this.failure(msg`gave no whole answer (${error.message.trim() || String(error.code)}). ${cure}.`);
  }

  /** The server's text for a message: short, on one line, and without the token, which it may repeat. */
  private shown(text: string): string {
    const forms = [...new Set([this.token, encodeURIComponent(this.token)])];
    const token = forms.map((form) => form.replace(/\W/g, "\\$&")).join("|");
    // A short token is hidden only where it is a whole word. An escape such as %20 also ends a word.
    const word = `(?:(?<![\\w\\x80-\\uffff])|(?<=%[\\dA-F]{2}))(?:${token})(?![\\w\\x80-\\uffff])`;
    const pattern = new RegExp(this.token.length < SHORT_TOKEN ? word : token, "g");
    const plain = text.replace(pattern, "[token]").replace(/\p{Cc}/gu, " ");
    return plain.length > 1000 ? `${plain.slice(0, 1000)}…` : plain;
  }

  private failure(problem: Wording): SparkflintError {
    return new SparkflintError("WARP10_FAILED", msg`Warp 10 at ${this.access.url} ${problem}`);
  }
}

function findToken({ token, tokenEnv, tokenSecret }: Access, secrets: Secrets): string {
  const found = token ?? (tokenSecret === undefined ? process.env[tokenEnv ?? ""] : secrets[tokenSecret]);
  if (found !== undefined) return found;
  let problem = "There is no token";
  if (tokenSecret) problem = `spark.flint.secret.${tokenSecret} is not set`;
  else if (tokenEnv) problem = `The variable ${tokenEnv} is not set where Spark runs`;
  throw p.invalid(
    msg`${problem}. Give Warp 10's token as ${option("token")}, ${option("tokenEnv")} or ${option("tokenSecret")}.`,
  );
}

function cureFor(refusal: string): Wording {
  if (/form (is )?too large|unable to parse form/i.test(refusal))
    return msg`Split the ${option("selector")} into a list of shorter ones`;
  if (/token/i.test(refusal)) return "Check the token; reading and writing take different ones";
  return msg`${CHECK_URL}, the selector and the values`;
}

/** Warp 10 does not read a plus as a space. */
function encoded(parameters: URLSearchParams): string {
  return String(parameters).replaceAll("+", "%20");
}
