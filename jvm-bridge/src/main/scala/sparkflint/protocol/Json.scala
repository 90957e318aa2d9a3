package sparkflint.protocol

import scala.jdk.CollectionConverters._

import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}
import com.fasterxml.jackson.databind.util.RawValue

/** Something that the bridge sends as JSON. */
trait Message extends Serializable {
  protected[protocol] def toJson: JsonNode

  final def encode: String = toJson.toString
}

/** JSON that the bridge passes on unread. */
final case class RawJson(text: String) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.nodes.rawValueNode(new RawValue(text))
}

object RawJson {
  val Null: RawJson = RawJson("null")

  def fromJson(json: JsonNode): RawJson = RawJson(json.toString)

  /** From numbers, text, booleans and nulls, and from options, sequences and maps of those. */
  def ofPlain(value: Any): RawJson = fromJson(Json.of(value))
}

/**
 * Reads and writes the messages of this package, the only one that knows a field's name.
 *
 * The codecs are written by hand. Each uploaded jar has its own copy of these classes, and a library that maps them by
 * reflection would hold on to each copy.
 */
object Json {
  private val mapper = new ObjectMapper()
  private[protocol] val nodes = mapper.getNodeFactory

  def parse(text: String): JsonNode = mapper.readTree(text)

  def parse(bytes: Array[Byte]): JsonNode = mapper.readTree(bytes)

  def items(json: JsonNode): Seq[JsonNode] = expect(json, json.isArray, "a list").elements.asScala.toVector

  def text(json: JsonNode): String = expect(json, json.isTextual, "text").textValue

  private[protocol] def int(json: JsonNode): Int = expect(json, json.isInt, "an integer").intValue

  private[protocol] def long(json: JsonNode): Long = expect(json, json.isInt || json.isLong, "an integer").longValue

  private[protocol] def flag(json: JsonNode): Boolean = expect(json, json.isBoolean, "a boolean").booleanValue

  /** The least and the greatest of some longs. They travel as text, as JavaScript would round them. */
  private[protocol] def bounds(json: JsonNode): (Long, Long) =
    (text(json.required(0)).toLong, text(json.required(1)).toLong)

  private[protocol] def textMap(json: JsonNode): Map[String, String] =
    json.fieldNames.asScala.map(name => name -> json.get(name).asText).toMap

  /** A member that is None is written as null. To leave it out, use `present`. */
  private[protocol] def obj(members: (String, Any)*): JsonNode = {
    val node = nodes.objectNode()
    members.foreach { case (name, value) => node.replace(name, of(value)) }
    node
  }

  /** An object of those members that are not None. */
  private[protocol] def present(members: (String, Any)*): JsonNode = obj(members.filter(_._2 != None): _*)

  private[protocol] def of(value: Any): JsonNode = value match {
    case null | None => nodes.nullNode()
    case Some(inner) => of(inner)
    case message: Message => message.toJson
    case node: JsonNode => node
    case text: String => nodes.textNode(text)
    case number: Int => nodes.numberNode(number)
    case number: Long => nodes.numberNode(number)
    case entries: collection.Map[_, _] => obj(entries.toSeq.map { case (key, item) => key.toString -> item }: _*)
    case values: collection.Seq[_] => nodes.arrayNode().addAll(values.map(of).asJava)
    case other => mapper.valueToTree[JsonNode](other)
  }

  /** The value stays out of the message, as it may be a secret. */
  private def expect(json: JsonNode, isRight: Boolean, wanted: String): JsonNode =
    if (isRight) json else throw new IllegalArgumentException(s"A message has ${json.getNodeType} in place of $wanted")

  /** The members of an object. One that is missing, or of another type, is an error. */
  private[protocol] implicit final class Members(private val json: JsonNode) extends AnyVal {
    def textAt(name: String): String = text(json.required(name))
    def intAt(name: String): Int = int(json.required(name))
    def longAt(name: String): Long = long(json.required(name))
    def flagAt(name: String): Boolean = flag(json.required(name))
    def rawAt(name: String): RawJson = RawJson.fromJson(json.required(name))
    def listAt[Item](name: String)(read: JsonNode => Item): Seq[Item] = items(json.required(name)).map(read)

    /** None where it is missing or null. */
    def optionAt[Value](name: String)(read: JsonNode => Value): Option[Value] =
      Option(json.get(name)).filterNot(_.isNull).map(read)
  }
}
