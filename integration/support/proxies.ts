import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect as dial, createServer } from "node:net";
import { connect as dialHttp2, createSecureServer } from "node:http2";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { scratchFolder, server } from "./session.js";

const port = Number(/:(\d+)\//.exec(server.url)[1]);

async function listen(proxy) {
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  return proxy.address().port;
}

/** The server's URL through a proxy, which drops a connection in place of a reply for which `cuts` is true. */
export async function cuttingProxy(cuts) {
  const proxy = createServer((client) => {
    const upstream = dial(port, "127.0.0.1");
    client.on("error", () => undefined).on("close", () => upstream.destroy());
    upstream.on("error", () => undefined).on("close", () => client.destroy());
    const sent = [];
    client.on("data", (bytes) => sent.push(bytes)).pipe(upstream);
    upstream.on("data", (bytes) => {
      if (cuts({ bytes, sent, bytesRead: upstream.bytesRead })) upstream.destroy();
      else client.write(bytes);
    });
  });
  return server.url.replace(`:${port}/`, `:${await listen(proxy)}/`);
}

/** A TLS gateway in front of the server, with a certificate of its own. It records each call's headers. */
export async function tlsGateway() {
  const store = scratchFolder()("store.p12");
  const keytool = (...args) =>
    execFileSync(
      join(process.env.JAVA_HOME ?? "", process.env.JAVA_HOME ? "bin" : "", "keytool"),
      [...args, "-keystore", store, "-storepass", "password", "-alias", "own"],
      { encoding: "utf8", stdio: "pipe" },
    );
  keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=localhost", "-ext", "san=dns:localhost");
  const seen = [];
  const upstream = dialHttp2(`http://127.0.0.1:${port}`);
  onTestFinished(() => upstream.destroy());
  const gateway = createSecureServer({ pfx: readFileSync(store), passphrase: "password" }).on(
    "stream",
    (stream, headers) => {
      seen.push(headers);
      const call = upstream.request({ ...headers, ":scheme": "http" });
      let trailers = {};
      for (const side of [stream, call]) side.on("error", () => undefined);
      call.on("trailers", (given) => (trailers = given));
      call.on("response", (reply) => {
        if (stream.destroyed) return;
        if ("grpc-status" in reply) return stream.respond(reply, { endStream: true });
        stream.respond(reply, { waitForTrailers: true });
        call.pipe(stream.on("wantTrailers", () => stream.sendTrailers(trailers)));
      });
      stream.pipe(call);
    },
  );
  return { port: await listen(gateway), ca: keytool("-exportcert", "-rfc"), seen };
}

/** The server's URL through a proxy, and a way to take that down for a while. */
export async function failingNetwork() {
  const sockets = [];
  let isDown = false;
  const proxy = createServer((client) => {
    if (isDown) return client.destroy();
    const upstream = dial(port, "127.0.0.1");
    sockets.push(client, upstream);
    pipeline(client, upstream, client, () => undefined);
  });
  const outage = async (millis) => {
    isDown = true;
    for (const socket of sockets.splice(0)) socket.destroy();
    await sleep(millis, undefined, { ref: false });
    isDown = false;
  };
  return { url: server.url.replace(`:${port}/`, `:${await listen(proxy)}/`), outage };
}
