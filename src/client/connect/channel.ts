import {
  create,
  type DescMessage,
  type DescMethod,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import { Client, type ClientReadableStream, credentials, Metadata, type ServiceError } from "@grpc/grpc-js";
import { type Address, isLoopback } from "./address.js";

type Method<Request extends DescMessage, Response extends DescMessage> = DescMethod & {
  input: Request;
  output: Response;
};

export interface CallLimits {
  readonly millis: number;
  readonly signal?: AbortSignal | undefined;
}

/** gRPC calls with generated message types. Errors are gRPC's own. */
export class Channel {
  private readonly client: Client;
  private readonly metadata = new Metadata();

  constructor({ host, port, tls, ca, token, headers }: Address) {
    this.client = new Client(
      `${host}:${port}`,
      tls ? credentials.createSsl(ca === undefined ? null : Buffer.from(ca)) : credentials.createInsecure(),
      {
        "grpc.max_receive_message_length": -1,
        // A Java server drops a client that pings more often than every five minutes.
        "grpc.keepalive_time_ms": 330_000,
        "grpc.max_reconnect_backoff_ms": 2000,
        "grpc.use_local_subchannel_pool": 1,
        "grpc.service_config_disable_resolution": 1,
        "grpc.enable_http_proxy": isLoopback(host) ? 0 : 1,
        "grpc-node.flow_control_window": 8 << 20,
      },
    );
    for (const [name, value] of Object.entries(headers)) this.metadata.set(name, value);
    if (token !== undefined) this.metadata.set("authorization", `Bearer ${token}`);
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
        if (error) reject(error);
        else resolve(response!);
      };
      const call = this.client.makeClientStreamRequest(
        ...codecOf(method),
        this.metadata,
        { deadline: Date.now() + millis },
        settle,
      );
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
    return this.client.makeServerStreamRequest(...codecOf(method), request, this.metadata, {
      deadline: Date.now() + millis,
    });
  }

  close(): void {
    this.client.close();
  }
}

function codecOf<Request extends DescMessage, Response extends DescMessage>(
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
