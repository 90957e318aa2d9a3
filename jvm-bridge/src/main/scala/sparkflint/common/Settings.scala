package sparkflint.common

import java.util.UUID

import scala.util.Try

import org.apache.spark.network.util.JavaUtils
import org.apache.spark.sql.internal.SQLConf

import sparkflint.protocol.{Json, Secrets, SettingDefaults}

/**
 * The `spark.flint.*` settings of one query, and the bridge's version, as the driver has them.
 *
 * @param owner names the driver's copy of our jar. An uploaded jar has one for its session
 */
final case class Settings(
    version: String,
    owner: String,
    node: String,
    rangeBytes: Long,
    readsParquet: Boolean,
    workerInputBytes: Long,
    workerHeapMegabytes: Long,
    workerTimeoutMillis: Long,
    workerIdleMillis: Long)

object Settings {
  private val SecretPrefix = "spark.flint.secret."
  private val thisCopy = UUID.randomUUID.toString
  private val defaults = SettingDefaults.fromJson(Json.parse(Resources.bytes("settings.json")))

  def default(key: String): String = defaults.byKey(key)

  def text(conf: SQLConf, key: String): String = conf.getConfString(key, default(key))

  /** Whether filters, limits and the order of rows may spare work. */
  def takesShortcuts(conf: SQLConf): Boolean = !text(conf, "spark.flint.shortcuts").equalsIgnoreCase("false")

  def takesOverAsofJoins(conf: SQLConf): Boolean = {
    val key = "spark.flint.asofJoin.enabled"
    val found = text(conf, key)
    Try(found.trim.toBoolean).getOrElse {
      FlintError.inAnalysis(throw FlintError("INVALID_ARGUMENT", s"""$key is "$found". Give true or false."""))
    }
  }

  /** Spark keeps the value of a setting with "secret" in its name out of its UI and its event log. */
  def secrets(conf: SQLConf): Secrets = Secrets(conf.getAllConfs.collect {
    case (key, value) if key.startsWith(SecretPrefix) => key.stripPrefix(SecretPrefix) -> value
  })

  def of(conf: SQLConf): Settings = {
    def positive(key: String, parse: String => Long): Long = {
      val found = text(conf, key)
      Try(parse(found)).filter(_ > 0).getOrElse {
        throw FlintError("INVALID_ARGUMENT", s"""$key is "$found". Give a positive value, such as ${default(key)}.""")
      }
    }
    Settings(
      version = Resources.version,
      owner = thisCopy,
      node = text(conf, "spark.flint.node"),
      rangeBytes = positive("spark.flint.rangeSize", JavaUtils.byteStringAsBytes),
      readsParquet = !text(conf, "spark.flint.parquet.direct").equalsIgnoreCase("false"),
      workerInputBytes = positive("spark.flint.worker.maxInput", JavaUtils.byteStringAsBytes),
      workerHeapMegabytes = positive("spark.flint.worker.heap", JavaUtils.byteStringAsMb),
      workerTimeoutMillis = positive("spark.flint.worker.timeout", JavaUtils.timeStringAsMs),
      workerIdleMillis = positive("spark.flint.worker.idleTimeout", JavaUtils.timeStringAsMs))
  }
}
