package sparkflint.testing

import java.nio.file.Paths

import org.apache.spark.sql.SparkSession
import org.scalatest.concurrent.Eventually
import org.scalatest.time.{Millis, Seconds, Span}

import sparkflint.FlintExtensions

/** For tests that need a Spark. They share one, which has our extensions and the functions of functions.cjs. */
abstract class SparkSuite extends BridgeSuite with Eventually {
  override implicit val patienceConfig: PatienceConfig = PatienceConfig(Span(30, Seconds), Span(20, Millis))

  protected def spark: SparkSession = SparkSuite.session
}

object SparkSuite {
  val FunctionsFile = Paths.get(getClass.getResource("/functions.cjs").toURI)

  /** Spark stops it when the JVM ends. */
  private lazy val session = SparkSession
    .builder()
    .master("local[2]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.ui.enabled", false)
    .config("spark.sql.shuffle.partitions", 2L)
    .config("spark.sql.warehouse.dir", "target/warehouse")
    // Its cleaner would free what we forgot to.
    .config("spark.cleaner.referenceTracking", false)
    .config("spark.sql.extensions", classOf[FlintExtensions].getName)
    .config("spark.flint.functions", FunctionsFile.toString)
    .getOrCreate()
}
