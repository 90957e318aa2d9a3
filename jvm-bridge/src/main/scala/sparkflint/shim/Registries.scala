package sparkflint.shim

import org.apache.spark.sql.catalyst.FunctionIdentifier
import org.apache.spark.sql.catalyst.analysis.FunctionRegistryBase
import org.apache.spark.sql.catalyst.expressions.{Expression, ExpressionInfo}

object Registries {
  /** Versions differ in how they qualify a session's function, so Spark names it, and then we add its description. */
  def add[T](
      registry: FunctionRegistryBase[T],
      function: (FunctionIdentifier, ExpressionInfo, Seq[Expression] => T)): Unit = {
    val (name, info, build) = function
    val before = registry.listFunction().toSet
    registry.createOrReplaceTempFunction(name.funcName, build, "scala_udf")
    val named = registry.listFunction().filter(_.funcName.equalsIgnoreCase(name.funcName))
    named.find(!before(_)).orElse(Option.when(named.size == 1)(named.head)).foreach { qualified =>
      // Spark would log a warning for each function that it replaces.
      registry.dropFunction(qualified)
      registry.registerFunction(qualified, info, build)
    }
  }
}
