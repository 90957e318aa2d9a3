package sparkflint

import org.apache.spark.sql.SparkSessionExtensions

import sparkflint.functions.{ExtractCalls, FunctionFiles, UserFunction}
import sparkflint.plan.{FlintStrategy, OperatorFunctions, PruneColumns}

/** For `spark.sql.extensions`: gives every session the table functions, and those of `spark.flint.functions`. */
final class FlintExtensions extends (SparkSessionExtensions => Unit) {
  override def apply(extensions: SparkSessionExtensions): Unit = {
    OperatorFunctions.all.foreach(extensions.injectTableFunction)
    FunctionFiles.declarations().map(UserFunction.registration).foreach(extensions.injectFunction)
    extensions.injectOptimizerRule(_ => PruneColumns)
    extensions.injectPreCBORule(_ => ExtractCalls)
    extensions.injectPlannerStrategy(_ => FlintStrategy)
  }
}
