package sparkflint

import org.apache.spark.sql.SparkSessionExtensions
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry

import sparkflint.catalyst.Installation
import sparkflint.functions.{FunctionFiles, UserFunction}
import sparkflint.shim.{JarCheck, Registries}

/** For `spark.sql.extensions`: gives every session the table functions, and those of `spark.flint.functions`. */
final class FlintExtensions extends (SparkSessionExtensions => Unit) {
  override def apply(extensions: SparkSessionExtensions): Unit = {
    JarCheck.run()
    Installation.intoExtensions(extensions)
    for (function <- FunctionFiles.declarations().map(UserFunction.registration)) {
      extensions.injectFunction(function)
      Registries.allowInViews(FunctionRegistry.builtin, function)
    }
  }
}
