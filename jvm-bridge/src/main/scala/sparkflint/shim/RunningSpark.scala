package sparkflint.shim

import scala.util.Try

import org.apache.spark.SPARK_VERSION
import org.apache.spark.sql.catalyst.plans.logical.AsOfJoin
import org.apache.spark.sql.types.DataType

/** What differs between the versions on which one jar runs. */
object RunningSpark {

  /** Before 4.2, Spark refuses a permanent view that calls any registered function but its built-in ones. */
  def viewsCallOnlyBuiltIns: Boolean = SPARK_VERSION.matches("(3\\.5|4\\.[01])\\..*")

  /** Whether the vectorized Parquet reader knows the encoding BYTE_STREAM_SPLIT, as Spark 4.3's does. */
  lazy val readsByteStreamSplit: Boolean = Try {
    Class.forName("org.apache.spark.sql.execution.datasources.parquet.VectorizedByteStreamSplitValuesReader")
  }.isSuccess

  /** Spark 3.5 comes without its Connect server. */
  def hasConnect: Boolean =
    getClass.getResource("/org/apache/spark/sql/connect/service/SparkConnectService.class") != null

  /** Whether it is the type TIME. Spark 4.0 has no class for it. */
  def isTimeOfDay(dataType: DataType): Boolean = dataType.typeName.startsWith("time(")

  /** Whether it comes from Spark 4.3's `ASOF JOIN`, which always runs as a sort-merge join. */
  def isAsofJoinOfSql(join: AsOfJoin): Boolean =
    Try(join.getClass.getMethod("requiresSortMergeAsOfJoin").invoke(join)).toOption.contains(Boolean.box(true))

  /** What spark-submit and the cluster managers turn into the application's exit status. */
  def applicationFailure(status: Int): Exception = {
    // Later versions add a cause to the constructor.
    val constructor = Class.forName("org.apache.spark.SparkUserAppException").getConstructors.minBy(_.getParameterCount)
    val arguments = Seq[AnyRef](Int.box(status)).padTo(constructor.getParameterCount, null)
    constructor.newInstance(arguments: _*).asInstanceOf[Exception]
  }
}
