package sparkflint

import scala.util.Try

import org.apache.spark.network.util.JavaUtils
import org.apache.spark.sql.internal.SQLConf

/** The `spark.flint.*` settings of one query, read on the driver. docs/settings.md describes them. */
final case class Settings(node: String, rangeBytes: Long, workerTimeoutMillis: Long, workerIdleMillis: Long)

object Settings {
  def of(conf: SQLConf): Settings = {
    def positive(key: String, default: String, parse: String => Long): Long = {
      val text = conf.getConfString(key, default)
      Try(parse(text)).filter(_ > 0).getOrElse {
        throw FlintError("INVALID_ARGUMENT", s"""$key is "$text". Give a positive value, such as $default.""")
      }
    }
    Settings(
      node = conf.getConfString("spark.flint.node", "node"),
      rangeBytes = positive("spark.flint.rangeSize", "16m", JavaUtils.byteStringAsBytes),
      workerTimeoutMillis = positive("spark.flint.worker.timeout", "10min", JavaUtils.timeStringAsMs),
      workerIdleMillis = positive("spark.flint.worker.idleTimeout", "60s", JavaUtils.timeStringAsMs))
  }
}
