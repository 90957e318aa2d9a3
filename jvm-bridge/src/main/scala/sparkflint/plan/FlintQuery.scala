package sparkflint.plan

import java.time.Instant

import org.apache.spark.sql.catalyst.expressions.{Attribute, BoundReference, Expression}

import sparkflint.inputs.TableRead
import sparkflint.protocol.{Description, Query, Span}
import sparkflint.shim.Backports.when

/**
 * What a worker has checked and will run. Its conditions name the output's columns by position, since a node may be
 * given new attributes.
 *
 * @param wanted the columns of the output that are used
 * @param copied the conditions that the tables have been given, each with the number of its table
 * @param firstRows set where no more than these rows are used
 * @param isTakenOver whether it stands in for Spark's own as-of join
 */
final case class FlintQuery(
    request: Query,
    description: Description,
    reads: Seq[TableRead],
    wanted: Seq[Int],
    copied: Seq[(Int, Expression)] = Nil,
    firstRows: Option[FirstRows] = None,
    isTakenOver: Boolean = false) {

  /** For `explain`: the operators, the columns, and what the optimizer has pushed into them. */
  def explained(output: Seq[Attribute]): Seq[String] = {
    val times = request.span.map(span => s"times [${FlintQuery.instant(span.begin)}, ${FlintQuery.instant(span.end)})")
    val filters = reads.indices.flatMap { input =>
      val conditions = copied.collect { case (`input`, condition) =>
        condition.transform { case column: BoundReference => output(column.ordinal) }
      }
      when(conditions.nonEmpty)(s"input ${input + 1} is filtered by ${conditions.mkString(" AND ")}")
    }
    val limit = firstRows.map(first => s"first ${first.count} rows")
    Seq(s"[${description.summary}]", output.mkString("[", ", ", "]")) ++ times ++ filters ++ limit
  }
}

object FlintQuery {
  private val NanosPerSecond = 1000000000

  private def instant(nanos: BigInt): String =
    if (nanos <= Span.All.begin || nanos >= Span.All.end) "..."
    else Instant.ofEpochSecond((nanos / NanosPerSecond).toLong, (nanos % NanosPerSecond).toLong).toString
}
