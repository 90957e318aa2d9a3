package sparkflint.catalyst

import org.apache.spark.sql.SparkSessionExtensions
import org.apache.spark.sql.catalyst.analysis.{FunctionRegistry, TableFunctionRegistry}
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.catalyst.rules.Rule

import sparkflint.asof.{PushFiltersPastNotes, TakeOverAsofJoins}
import sparkflint.common.Resources
import sparkflint.connectors.ConnectorFunction
import sparkflint.functions.ExtractCalls
import sparkflint.plan.{FirstRowsHint, InOwnerExec, PlanFunction}
import sparkflint.shim.{Log, Registries, Shim, SparkSession}
import sparkflint.writes.CountedRows

/** The one list of what we add to Spark, and the two ways in which it gets there. */
object Installation {
  private lazy val tableFunctions: Seq[Registries.Entry[LogicalPlan]] =
    Seq(
      PlanFunction.registration,
      FirstRowsHint.registration,
      ConnectorFunction.registration,
      CountedRows.registration) ++
      OperatorFunctions.all

  /** These belong among Spark's own pruning and pushdown, which run until nothing changes. */
  private val repeatedRules: Seq[Rule[LogicalPlan]] =
    Seq(RefuseNanosecondCasts, FuseCalls, PruneColumns, PushFilters, PushFiltersPastNotes)

  /** These run once, after those. */
  private val finalRules: Seq[Rule[LogicalPlan]] = Seq(PushLimits, ExtractCalls)

  private val strategy = FlintStrategy

  /** For sessions that are yet to be made. */
  def intoExtensions(extensions: SparkSessionExtensions): Unit = {
    for (function <- tableFunctions) {
      extensions.injectTableFunction(function)
      Registries.allowInViews(TableFunctionRegistry.builtin, function)
    }
    extensions.injectFunction(AsTimestamp.registration)
    Registries.allowInViews(FunctionRegistry.builtin, AsTimestamp.registration)
    extensions.injectPlanNormalizationRule(session => new TakeOverAsofJoins(session.asInstanceOf[SparkSession]))
    repeatedRules.foreach(rule => extensions.injectOptimizerRule(_ => rule))
    finalRules.foreach(rule => extensions.injectPreCBORule(_ => rule))
    extensions.injectPlannerStrategy(_ => strategy)
  }

  /** For a session that runs already. Spark has only one place for its rules, after all of its own. */
  def intoSession(session: SparkSession): Unit = {
    val experimental = session.experimental
    if (!experimental.extraStrategies.contains(strategy)) {
      tableFunctions.foreach(Registries.add(session.sessionState.tableFunctionRegistry, _))
      Registries.add(session.sessionState.functionRegistry, AsTimestamp.registration)
      Shim.completeConnect(session)
      experimental.extraOptimizations ++= Seq(new TakeOverAsofJoins(session)) ++ repeatedRules ++ finalRules
      experimental.extraStrategies :+= strategy
      // Others may plan a cached query after this session has ended, and its uploaded jar is gone.
      Class.forName(classOf[InOwnerExec].getName)
      Log.info(s"Installed sparkflint ${Resources.version} in a session.")
    }
  }
}
