package sparkflint

import org.apache.spark.sql.SparkSessionExtensions

import sparkflint.plan.{FlintStrategy, OperatorFunctions, PruneColumns}

/** For `spark.sql.extensions`: gives every session the table functions. */
final class FlintExtensions extends (SparkSessionExtensions => Unit) {
  override def apply(extensions: SparkSessionExtensions): Unit = {
    OperatorFunctions.all.foreach(extensions.injectTableFunction)
    extensions.injectOptimizerRule(_ => PruneColumns)
    extensions.injectPlannerStrategy(_ => FlintStrategy)
  }
}
