package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.types.{DataType, StructType}

import sparkflint.protocol.Json.Members

/** A table's columns, as the list of fields in Spark's JSON for a struct. */
final case class TableSchema(fields: RawJson) extends Message {
  override protected[protocol] def toJson: JsonNode = fields.toJson

  def toStruct: StructType =
    DataType.fromJson(Json.obj("type" -> "struct", "fields" -> fields).toString).asInstanceOf[StructType]

  /** One entry of a column's metadata. In a wide table this is far quicker than `toStruct`. */
  def metadata(column: Int, key: String): Option[String] =
    Json.parse(fields.text).path(column).path("metadata").optionAt(key)(_.asText)
}

object TableSchema {
  def of(struct: StructType): TableSchema = fromJson(Json.parse(struct.json).required("fields"))

  def fromJson(json: JsonNode): TableSchema = TableSchema(RawJson.fromJson(json))
}

/** How a plan reads the time of the table `input`. */
final case class SourceOptions(input: Int, timeZone: Option[String], timeUnit: Option[String])

/** The `Plan` of src/engine/plan/plan.ts. The bridge reads only a few options of its sources. */
final case class OperatorPlan(steps: RawJson, sources: Seq[SourceOptions]) extends Message {
  override protected[protocol] def toJson: JsonNode = steps.toJson

  /** Otherwise it is the client's, which ends a plan only where it must. */
  lazy val isFromSql: Boolean = Json.items(Json.parse(steps.text)).exists(_.path("fromSql").asBoolean)
}

object OperatorPlan {
  def fromJson(json: JsonNode): OperatorPlan = {
    val sources = Json.items(json).filter(_.textAt("kind") == "source").map { source =>
      // A worker checks the options, and has the better message for a wrong one.
      def option(name: String) = source.path("options").optionAt(name)(_.asText)
      SourceOptions(source.intAt("input"), option("timeZone"), option("timeUnit"))
    }
    OperatorPlan(RawJson.fromJson(json), sources)
  }
}

/** The times from `begin` up to, but without, `end`, in nanoseconds. */
final case class Span(begin: BigInt, end: BigInt) extends Message {
  def isEmpty: Boolean = end <= begin

  def intersect(other: Span): Span = {
    val shared = Span(begin.max(other.begin), end.min(other.end))
    if (shared.isEmpty) Span.Empty else shared
  }

  /** The smallest span that holds both. */
  def hull(other: Span): Span =
    if (isEmpty) other else if (other.isEmpty) this else Span(begin.min(other.begin), end.max(other.end))

  override protected[protocol] def toJson: JsonNode = Json.of(Seq(begin.toString, end.toString))
}

object Span {
  val All: Span = Span(BigInt(Long.MinValue), BigInt(Long.MaxValue) + 1)
  val Empty: Span = Span(0, 0)
}

/** A plan over tables. `wanted` are the columns of its result that are used, and `span` the times; by default all. */
final case class Query(
    plan: OperatorPlan,
    schemas: Seq[TableSchema],
    wanted: Option[Seq[Int]] = None,
    span: Option[Span] = None)
    extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.present("plan" -> plan, "schemas" -> schemas, "wanted" -> wanted, "span" -> span)
}

object Query {
  def fromJson(json: JsonNode): Query =
    Query(OperatorPlan.fromJson(json.required("plan")), json.listAt("schemas")(TableSchema.fromJson))
}

/** Has a worker check a query. */
final case class DescribeQuery(query: Query) extends Question[Description] {
  override protected[protocol] def toJson: JsonNode = Json.obj("type" -> "describe", "query" -> query)

  override def readAnswer(json: JsonNode): Description = Description(
    TableSchema.fromJson(json.required("schema")),
    json.listAt("reads")(Json.items(_).map(Json.int)),
    json.listAt("times")(times => if (times.isNull) None else Some(Json.bounds(times))),
    json.listAt("filters")(Json.items(_).map(pair => (Json.int(pair.required(0)), Json.int(pair.required(1))))),
    json.flagAt("isSorted"),
    json.textAt("summary"))
}

/**
 * @param reads for each table, the columns to send, with the time first
 * @param times for each table, the least and the greatest value of its time column that are kept, if those are known
 * @param filters for each table, columns of the result, each with the table's column that a filter may be copied to
 * @param isSorted whether the result is in time order, within each partition and from one to the next
 */
final case class Description(
    schema: TableSchema,
    reads: Seq[Seq[Int]],
    times: Seq[Option[(Long, Long)]],
    filters: Seq[Seq[(Int, Int)]],
    isSorted: Boolean,
    summary: String)
