import {
  create,
  type DescMessage,
  type DescMethod,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import {
  Client,
  type ClientReadableStream,
  type ClientUnaryCall,
  credentials,
  Metadata,
  type ServiceError,
  status,
} from "@grpc/grpc-js";
import { isSecretName, without } from "../../engine/secrets.js";
import { type Address, isLoopback } from "./address.js";

export type Method<Request extends DescMessage, Response extends DescMessage> = DescMethod & {
  input: Request;
  output: Response;
};

export interface CallLimits {
  readonly millis: number;
  readonly signal?: AbortSignal | undefined;
}

/** gRPC calls with generated message types. Errors are gRPC's own. */
export class Channel {
  // Private to JavaScript too, since each leads to the token.
  #client: Client;
  readonly #inFlight = new Set<ClientUnaryCall>();
  readonly #address: Address;
  readonly #metadata = new Metadata();

  constructor(address: Address) {
    this.#address = address;
    this.#client = clientFor(address);
    for (const [name, value] of Object.entries(address.headers)) this.#metadata.set(name, value);
    if (address.token !== undefined) this.#metadata.set("authorization", `Bearer ${address.token}`);
  }

  /** Sends one request, or a list of them as a stream, and awaits the one response. */
  call<Request extends DescMessage, Response extends DescMessage>(
    method: Method<Request, Response>,
    request: MessageInitShape<Request> | MessageInitShape<Request>[],
    { millis, signal }: CallLimits,
  ): Promise<MessageShape<Response>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const cancel = (): void => call.cancel();
      const settle = (error: ServiceError | null, response?: MessageShape<Response>): void => {
        signal?.removeEventListener("abort", cancel);
        if (error) reject(this.scrub(error));
        else resolve(response!);
      };
      const call = this.#client.makeClientStreamRequest(
        ...pathAndCodec(method),
        this.#metadata,
        { deadline: Date.now() + millis },
        settle,
      );
      this.track(call);
      signal?.addEventListener("abort", cancel);
      for (const one of Array.isArray(request) ? request : [request]) call.write(one);
      call.end();
    });
  }

  stream<Request extends DescMessage, Response extends DescMessage>(
    method: Method<Request, Response>,
    request: MessageInitShape<Request>,
    millis: number,
  ): ClientReadableStream<MessageShape<Response>> {
    const deadline = Date.now() + millis;
    const stream = this.#client.makeServerStreamRequest(...pathAndCodec(method), request, this.#metadata, { deadline });
    return this.track(stream).on("error", (error: ServiceError) => this.scrub(error));
  }

  /** Gives up the connection. The calls on it fail as unavailable, and later ones make another. */
  reconnect(reason: string): void {
    for (const { call } of this.#inFlight) call?.cancelWithStatus(status.UNAVAILABLE, reason);
    this.#client.close();
    this.#client = clientFor(this.#address);
  }

  close(): void {
    this.#client.close();
  }

  /** A gateway may repeat the credentials that it refuses. */
  private scrub(error: ServiceError): ServiceError {
    const { token = "", headers } = this.#address;
    const secrets = Object.entries(headers).flatMap(([name, value]) =>
      isSecretName(name) ? value.split(" ").at(-1)! : [],
    );
    // The longest first, as one may hold another.
    for (const secret of [token, ...secrets].sort((a, b) => b.length - a.length))
      error.details = without(secret, error.details ?? "");
    return error;
  }

  private track<Call extends ClientUnaryCall>(call: Call): Call {
    this.#inFlight.add(call);
    return call.once("status", () => this.#inFlight.delete(call));
  }
}

function clientFor({ host, port, tls, ca }: Address): Client {
  return new Client(
    `${host}:${port}`,
    tls ? credentials.createSsl(ca === undefined ? null : Buffer.from(ca)) : credentials.createInsecure(),
    {
      "grpc.max_receive_message_length": -1,
      "grpc.max_reconnect_backoff_ms": 2000,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.service_config_disable_resolution": 1,
      "grpc.enable_http_proxy": isLoopback(host) ? 0 : 1,
      // What is on its way when a connection breaks must fit in the 10 MB that the server keeps to send again.
      "grpc-node.flow_control_window": 8 << 20,
    },
  );
}

function pathAndCodec<Request extends DescMessage, Response extends DescMessage>(
  method: Method<Request, Response>,
): [
  path: string,
  encode: (request: MessageInitShape<Request>) => Buffer,
  decode: (bytes: Buffer) => MessageShape<Response>,
] {
  const input: Request = method.input;
  const output: Response = method.output;
  return [
    `/${method.parent.typeName}/${method.name}`,
    (request) => {
      const bytes = toBinary(input, create(input, request));
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    },
    (bytes) => fromBinary(output, bytes),
  ];
}

export function isServiceError(error: unknown): error is ServiceError {
  return error instanceof Error && "code" in error && "metadata" in error;
}
