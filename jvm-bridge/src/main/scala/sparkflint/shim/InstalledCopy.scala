package sparkflint.shim

import org.apache.spark.sql

/**
 * Spark 3.5 loads an uploaded jar anew for each request. Only the first copy is installed in the session, and has its
 * rules, its workers and what it remembers. So a data source of ours hands each request on to that copy.
 */
object InstalledCopy {
  private val Strategy = "sparkflint.catalyst.FlintStrategy$"

  /** The same source in the installed copy, if that is another. `Kind` must be a type of Spark's, which both share. */
  def of[Kind <: AnyRef](source: Kind, session: sql.SparkSession): Option[Kind] =
    session.experimental.extraStrategies
      .map(_.getClass)
      .find(installed => Shim.IsSpark3 && installed.getName == Strategy)
      .map(_.getClassLoader.loadClass(source.getClass.getName))
      .filter(_ ne source.getClass)
      .map(_.getConstructor().newInstance().asInstanceOf[Kind])
}
