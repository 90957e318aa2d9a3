import java.net.InetSocketAddress;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connect.service.SparkConnectService;
import org.sparkproject.connect.grpc.netty.NettyServerBuilder;

/** Spark 3.5's own Connect service, but on loopback. Its own server would listen on every address, with no token. */
public class LoopbackConnectServer {
  public static void main(String[] args) throws Exception {
    SparkSession.builder().getOrCreate();
    int port = Integer.getInteger("spark.connect.grpc.binding.port");
    NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", port))
        .maxInboundMessageSize(128 << 20)
        .addService(new SparkConnectService(false))
        .build()
        .start()
        .awaitTermination();
  }
}
