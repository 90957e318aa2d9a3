package org.apache.spark.sql.connect.flint

import java.net.InetSocketAddress
import java.nio.charset.StandardCharsets.UTF_8
import java.security.MessageDigest

import org.apache.spark.{SparkContext, SparkEnv}
import org.apache.spark.sql.connect.config.Connect
import org.apache.spark.sql.connect.service.SparkConnectService
import org.sparkproject.connect.grpc.{BindableService, Metadata, Server, ServerCall, ServerCallHandler}
import org.sparkproject.connect.grpc.{ServerInterceptor, Status}
import org.sparkproject.connect.grpc.netty.NettyServerBuilder

/**
 * The Connect service of a driver of ours. Spark 3.5's own server listens on every address and lets anyone in, so this
 * puts its service into a server that follows Spark 4's settings for the address and the token.
 */
object ConnectService {
  private val Package = "org.apache.spark.sql.connect.service"

  @volatile private var running = Option.empty[Server]

  /** Gives the port. */
  def start(context: SparkContext): Int = {
    val conf = SparkEnv.get.conf
    val token =
      conf.getOption("spark.connect.authenticate.token").getOrElse(sys.env("SPARK_CONNECT_AUTHENTICATE_TOKEN"))
    val host = conf.get("spark.connect.grpc.binding.address", "127.0.0.1")
    // Spark renames gRPC's packages after it has compiled these two classes, so Scala cannot read their signatures.
    val service = Class.forName(s"$Package.SparkConnectService").getConstructor(classOf[Boolean])
    val addInterceptors = Class
      .forName(s"$Package.SparkConnectInterceptorRegistry")
      .getMethod("chainInterceptors", classOf[NettyServerBuilder])

    val builder =
      NettyServerBuilder.forAddress(new InetSocketAddress(host, conf.get(Connect.CONNECT_GRPC_BINDING_PORT)))
    builder.maxInboundMessageSize(conf.get(Connect.CONNECT_GRPC_MAX_INBOUND_MESSAGE_SIZE).toInt)
    builder.addService(service.newInstance(Boolean.box(false)).asInstanceOf[BindableService])
    addInterceptors.invoke(null, builder)
    // The last to be added is the first to see a call.
    builder.intercept(new TokenCheck(token))
    val server = builder.build().start()
    running = Some(server)
    server.getPort
  }

  def stop(): Unit = running.foreach { server =>
    running = None
    server.shutdownNow()
    SparkConnectService.stop()
  }

  private final class TokenCheck(token: String) extends ServerInterceptor {
    private val header = Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER)
    private val expected = s"Bearer $token".getBytes(UTF_8)

    override def interceptCall[Request, Response](
        call: ServerCall[Request, Response],
        headers: Metadata,
        next: ServerCallHandler[Request, Response]): ServerCall.Listener[Request] =
      if (Option(headers.get(header)).exists(given => MessageDigest.isEqual(expected, given.getBytes(UTF_8)))) {
        next.startCall(call, headers)
      } else {
        call.close(Status.UNAUTHENTICATED.withDescription("The token is missing or wrong"), new Metadata)
        new ServerCall.Listener[Request] {}
      }
  }
}
