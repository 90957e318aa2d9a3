package sparkflint

import org.apache.spark.SPARK_VERSION
import org.apache.spark.sql.SparkSessionExtensions
import org.apache.spark.sql.catalyst.FunctionIdentifier
import org.apache.spark.sql.catalyst.analysis.{FunctionRegistry, FunctionRegistryBase, TableFunctionRegistry}
import org.apache.spark.sql.catalyst.expressions.{Expression, ExpressionInfo}

import sparkflint.catalyst.{FlintStrategy, OperatorFunctions, PruneColumns}
import sparkflint.functions.{ExtractCalls, FunctionFiles, UserFunction}

/** For `spark.sql.extensions`: gives every session the table functions, and those of `spark.flint.functions`. */
final class FlintExtensions extends (SparkSessionExtensions => Unit) {
  override def apply(extensions: SparkSessionExtensions): Unit = {
    OperatorFunctions.all.foreach(extensions.injectTableFunction)
    val scalars = FunctionFiles.declarations().map(UserFunction.registration)
    scalars.foreach(extensions.injectFunction)
    if (takesInjectedForTemporary) {
      OperatorFunctions.all.foreach(addIfAbsent(TableFunctionRegistry.builtin, _))
      scalars.foreach(addIfAbsent(FunctionRegistry.builtin, _))
    }
    extensions.injectOptimizerRule(_ => PruneColumns)
    extensions.injectPreCBORule(_ => ExtractCalls)
    extensions.injectPlannerStrategy(_ => FlintStrategy)
  }

  /** Before 4.2, Spark refuses a permanent view that calls any registered function but its built-in ones. */
  private def takesInjectedForTemporary: Boolean = SPARK_VERSION.matches("4\\.[01]\\..*")

  private def addIfAbsent[T](
      registry: FunctionRegistryBase[T],
      function: (FunctionIdentifier, ExpressionInfo, Seq[Expression] => T)): Unit = {
    val (name, info, build) = function
    if (!registry.functionExists(name)) registry.registerFunction(name, info, build)
  }
}
