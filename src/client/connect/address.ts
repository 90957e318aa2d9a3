import { invalid } from "../../engine/parameters/parameters.js";

/** A Spark Connect server and how to speak to it. */
export interface Address {
  readonly host: string;
  readonly port: number;
  readonly tls: boolean;
  /** The certificates to trust, as PEM. */
  readonly ca?: string | undefined;
  readonly token: string | undefined;
  readonly userId: string | undefined;
  readonly userAgent: string | undefined;
  readonly sessionId: string | undefined;
  readonly headers: Readonly<Record<string, string>>;
}

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
}

/** Reads `sc://host:port/;name=value;…`. An error never repeats the URL, which may hold a token. */
export function parseAddress(url: string): Address {
  const [, host, port = DEFAULT_PORT, list = ""] = FORM.exec(url.trim()) ?? [];
  if (host === undefined || Number(port) > 65535) {
    throw invalid(
      'The server\'s URL is malformed. Write it as "sc://host:15002" or "sc://host:15002/;token=…;use_ssl=true".',
    );
  }
  const parameters = Object.fromEntries(list.split(";").filter(Boolean).map(parseParameter));
  const { token, use_ssl: ssl, user_id: userId, user_agent: userAgent, session_id: sessionId, ...headers } = parameters;
  // Spark's own clients read this as a limit, which we do not have.
  delete headers.grpc_max_message_size;
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl)) throw invalid("The URL's use_ssl must be true or false.");
  // As in Spark's clients, a token leaves this machine in the clear only on request.
  const tls = ssl === undefined ? token !== undefined && !isLoopback(host) : ssl.toLowerCase() === "true";
  return { host, port: Number(port), tls, token, userId, userAgent, sessionId, headers };
}

/** The URL's address, with what was given beside it. */
export function withCredentials(
  url: string,
  { token, headers, ca }: Partial<Pick<Address, "token" | "headers" | "ca">>,
): Address {
  const given = Object.entries({
    ...headers,
    ...(token !== undefined && { token }),
    ...(ca !== undefined && { use_ssl: "true" }),
  });
  const malformed = given.find(
    ([name, value]) => !/^[\w.-]+$/.test(name) || name.endsWith("-bin") || !/^[ -~]*$/.test(value),
  );
  if (malformed)
    throw invalid(`connect's ${malformed[0]} is malformed. Give a plain name, and a value in printable ASCII.`);
  const start = url.trim().replace(/^(sc:\/\/[^/]*)\/?$/i, "$1/");
  return {
    ...parseAddress(start + given.map(([name, value]) => `;${name}=${encodeURIComponent(value)}`).join("")),
    ca,
  };
}

function parseParameter(text: string, index: number): [string, string] {
  const [, name, encoded = ""] = /^([\w.-]+)=(.*)$/s.exec(text) ?? [];
  const value = encoded.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  if (name !== undefined && /^[ -~]*$/.test(value) && !name.endsWith("-bin")) return [name, value];
  throw invalid(`Parameter ${index + 1} of the server's URL is malformed. Write it as name=value, in printable ASCII.`);
}
