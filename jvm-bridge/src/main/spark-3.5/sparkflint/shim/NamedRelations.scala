package sparkflint.shim

import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, SubqueryAlias}
import org.apache.spark.sql.connect.flint.encoded.EncodedRelations

/**
 * The table function `flint_with(query, table, …)`, which stands in for Spark 4's `WithRelations`. Each argument is an
 * encoded Connect relation, and the query names the tables by their aliases. No view is made, so none can be left.
 */
private[shim] object NamedRelations {
  def registration(failures: RecentFailures): Registries.Entry[LogicalPlan] =
    Registries.entry("flint_with", getClass, "_FUNC_(query, table, ...) - For the sparkflint client.") { arguments =>
      failures.noting(build(SparkSession.active, arguments.map(_.eval().asInstanceOf[Array[Byte]])))
    }

  private def build(session: SparkSession, relations: Seq[Array[Byte]]): LogicalPlan = {
    // Spark 3.5 allows only one query with parameters in a plan, so each is analysed by itself.
    def analyzed(plan: LogicalPlan): LogicalPlan = session.sessionState.executePlan(plan).analyzed
    val plans = relations.map(EncodedRelations.toPlan(session, _))
    val tables = plans.tail.collect { case table: SubqueryAlias => Seq(table.alias) -> analyzed(table) }.toMap
    analyzed(plans.head.transformUpWithSubqueries { case named: UnresolvedRelation =>
      tables.getOrElse(named.multipartIdentifier, named)
    })
  }
}
