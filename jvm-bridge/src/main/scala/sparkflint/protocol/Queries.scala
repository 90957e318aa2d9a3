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

/** A plan over tables. `wanted` are the columns of its result that are used; by default all. */
final case class Query(plan: OperatorPlan, schemas: Seq[TableSchema], wanted: Option[Seq[Int]] = None) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.present("plan" -> plan, "schemas" -> schemas, "wanted" -> wanted)
}

/** Has a worker check a query. */
final case class DescribeQuery(query: Query) extends Question[Description] {
  override protected[protocol] def toJson: JsonNode = Json.obj("type" -> "describe", "query" -> query)

  override def readAnswer(json: JsonNode): Description = Description(
    TableSchema.fromJson(json.required("schema")),
    json.listAt("reads")(Json.items(_).map(Json.int)),
    json.listAt("times")(times => if (times.isNull) None else Some(Json.bounds(times))),
    json.textAt("summary"))
}

/**
 * @param reads for each table, the columns to send, with the time first
 * @param times for each table, the least and the greatest value of its time column that are kept, if those are known
 */
final case class Description(
    schema: TableSchema,
    reads: Seq[Seq[Int]],
    times: Seq[Option[(Long, Long)]],
    summary: String)
