package sparkflint.catalyst

import java.time.{ZoneId, ZoneOffset}

import scala.collection.mutable

import org.apache.spark.sql.catalyst.{CatalystTypeConverters, InternalRow}
import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute, Cast, Expression, Literal, OuterReference}
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression
import org.apache.spark.sql.catalyst.plans.logical.{LocalRelation, Project}
import org.apache.spark.sql.catalyst.util.DateTimeUtils
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{DataType, DateType, StringType, TimestampNTZType, TimestampType}

import sparkflint.common.FlintError
import sparkflint.protocol.{RawJson, SqlArgument}
import sparkflint.shim.SparkSession

/** The arguments of a table function that are not tables. */
object Constants {
  def evaluate(function: String, arguments: Seq[(Option[String], Expression)]): Seq[SqlArgument] = {
    val (names, expressions) = arguments.unzip
    expressions.foreach(check(function, _))
    names.zip(toLiterals(expressions)).map { case (name, value) => toArgument(name, value) }
  }

  /** In a form that JavaScript knows too: Java also has names such as PST. */
  def sessionZone: String = {
    val zone: ZoneId = DateTimeUtils.getZoneId(SQLConf.get.sessionLocalTimeZone).normalized
    if (zone == ZoneOffset.UTC) "UTC" else zone.getId
  }

  private def check(function: String, argument: Expression): Unit = {
    def refuse(cure: String) = throw FlintError(
      "INVALID_ARGUMENT",
      s"$function takes tables by position, with no PARTITION BY, and then constants. $cure")
    if (argument.exists(_.isInstanceOf[SubqueryExpression])) {
      refuse("Give a key as key => 'name'. Put a subquery's value in a variable, with DECLARE and SET VAR.")
    }
    if (argument.exists(part => part.isInstanceOf[Attribute] || part.isInstanceOf[OuterReference])) {
      refuse("Give a column's name as text, as in key => 'name'.")
    }
    if (!argument.deterministic) refuse(s"${argument.sql} has another value at each call.")
  }

  /** In one query, since only the optimizer can run `to_date`, and it gives each `current_timestamp()` one value. */
  private def toLiterals(expressions: Seq[Expression]): Seq[Literal] =
    if (expressions.forall(_.isInstanceOf[Literal])) expressions.map(_.asInstanceOf[Literal])
    else {
      val query = Project(expressions.map(Alias(_, "argument")()), LocalRelation(Nil, Seq(InternalRow.empty)))
      val row = SparkSession.active.sessionState.executePlan(query).executedPlan.executeCollect().head
      expressions.map(_.dataType).zipWithIndex.map { case (dataType, at) => Literal(row.get(at, dataType), dataType) }
    }

  /** A time goes as text, which loses nothing. It also goes as what a WHERE would compare with the other kind. */
  private def toArgument(name: Option[String], constant: Literal): SqlArgument = {
    def as(dataType: DataType) = Cast(constant, dataType, Some(SQLConf.get.sessionLocalTimeZone))
    def text(time: Expression) = Cast(time, StringType, Some("UTC")).eval().toString
    def argument(value: Any) = SqlArgument(name, RawJson.ofPlain(value))
    constant.dataType match {
      case _ if constant.value == null => SqlArgument(name, RawJson.Null)
      case TimestampType => argument(s"${text(constant)}Z").copy(asWallClock = Some(text(as(TimestampNTZType))))
      case DateType | TimestampNTZType =>
        argument(text(constant)).copy(asInstant = Some(s"${text(as(TimestampType))}Z"))
      case dataType => argument(plain(CatalystTypeConverters.convertToScala(constant.value, dataType)))
    }
  }

  /** A number that JSON would round goes as text, which a column of doubles then refuses. */
  private def plain(value: Any): Any = value match {
    case null => None
    case decimal: java.math.BigDecimal =>
      if (BigDecimal(decimal).isDecimalDouble) decimal.doubleValue else decimal.toPlainString
    case items: collection.Seq[_] => items.toSeq.map(plain)
    case entries: collection.Map[_, _] =>
      mutable.LinkedHashMap(entries.toSeq.map { case (key, item) => key.toString -> plain(item) }: _*)
    case _: Number | _: Boolean => value
    case other => other.toString
  }
}
