package sparkflint.protocol

import scala.jdk.CollectionConverters._

import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}
import com.fasterxml.jackson.databind.node.ObjectNode

/** The little JSON that the bridge reads and writes. Most of what it handles it passes on unread. */
object Json {
  private val mapper = new ObjectMapper()

  def parse(text: String): JsonNode = mapper.readTree(text)

  def parse(bytes: Array[Byte]): JsonNode = mapper.readTree(bytes)

  def obj(members: (String, Any)*): ObjectNode = {
    val node = mapper.createObjectNode()
    members.foreach { case (name, value) => node.replace(name, of(value)) }
    node
  }

  def items(array: JsonNode): Seq[JsonNode] = array.elements.asScala.toSeq

  def ints(array: JsonNode): Seq[Int] = items(array).map(_.asInt)

  def texts(members: JsonNode): Map[String, String] =
    members.fieldNames.asScala.map(name => name -> members.get(name).asText).toMap

  /** Longs travel as text, as JavaScript would round them. */
  def longPair(array: JsonNode): (Long, Long) = (array.get(0).asText.toLong, array.get(1).asText.toLong)

  def of(value: Any): JsonNode = value match {
    case node: JsonNode => node
    case values: Seq[_] => mapper.createArrayNode().addAll(values.map(of).asJava)
    case option: Option[_] => option.fold[JsonNode](mapper.nullNode())(of)
    case other => mapper.valueToTree[JsonNode](other)
  }
}
