package sparkflint.shim

import org.apache.spark.sql.catalyst.FunctionIdentifier
import org.apache.spark.sql.catalyst.analysis.FunctionRegistryBase
import org.apache.spark.sql.catalyst.expressions.{Expression, ExpressionInfo}

import sparkflint.shim.Backports.when

/** Puts functions into Spark's registries. */
object Registries {

  /** A function as Spark's extensions take it. A call of it becomes a `Built`: an expression or a plan. */
  type Entry[Built] = (FunctionIdentifier, ExpressionInfo, Seq[Expression] => Built)

  private val Source = "scala_udf"

  /** DESCRIBE FUNCTION shows the class and the usage. */
  def entry[Built](name: String, shownClass: Class[_], usage: String)(build: Seq[Expression] => Built): Entry[Built] = {
    val info = new ExpressionInfo(shownClass.getName, null, name, usage, "", "", "", "", "", "", Source)
    (FunctionIdentifier(name), info, build)
  }

  /** Versions differ in how they qualify a session's function, so Spark names it, and then we add its description. */
  def add[Built](registry: FunctionRegistryBase[Built], function: Entry[Built]): Unit = {
    val (name, info, build) = function
    val before = registry.listFunction().toSet
    registry.createOrReplaceTempFunction(name.funcName, build, Source)
    val named = registry.listFunction().filter(_.funcName.equalsIgnoreCase(name.funcName))
    named.find(!before(_)).orElse(when(named.size == 1)(named.head)).foreach { qualified =>
      // Spark would log a warning for each function that it replaces.
      registry.dropFunction(qualified)
      registry.registerFunction(qualified, info, build)
    }
  }

  /** Lets a permanent view call an extension's function, where that takes a place among the built-in ones. */
  def allowInViews[Built](builtIn: FunctionRegistryBase[Built], function: Entry[Built]): Unit = {
    val (name, info, build) = function
    if (RunningSpark.viewsCallOnlyBuiltIns && !builtIn.functionExists(name)) builtIn.registerFunction(name, info, build)
  }
}
