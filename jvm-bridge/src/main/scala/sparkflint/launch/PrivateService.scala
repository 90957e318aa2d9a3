package sparkflint.launch

import java.security.SecureRandom

import org.apache.spark.{SparkContext, SparkEnv}
import org.apache.spark.sql.connect.flint.ConnectService

/** A Connect service for one client on this machine. */
object PrivateService {
  private val TokenKey = "spark.connect.authenticate.token"

  /** Gives the URL, with a token that is in no setting for longer than the start takes. */
  def start(context: SparkContext): String = {
    val token = new SecureRandom().generateSeed(32).map(byte => "%02x".format(byte)).mkString
    // Spark's service takes no arguments: it reads the application's settings, and this application is ours alone.
    val conf = SparkEnv.get.conf
    conf.set("spark.connect.grpc.binding.address", "127.0.0.1").set("spark.connect.grpc.binding.port", "0")
    // The service ends with its client, however long that is idle or held up.
    conf.set("spark.connect.session.manager.defaultSessionTimeout", "-1")
    conf.setIfMissing("spark.connect.execute.manager.detachedTimeout", "24h")
    conf.set(TokenKey, token)
    try s"sc://127.0.0.1:${ConnectService.start(context)}/;token=$token"
    finally conf.remove(TokenKey): Unit
  }
}
