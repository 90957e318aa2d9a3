package sparkflint.protocol

import scala.jdk.CollectionConverters._

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/** An entry of functions.json, which the build makes from the worker's operators and connectors. */
final case class TableFunctionEntry(name: String, usage: String, isConnector: Boolean)

object TableFunctionEntry {
  def fromJson(json: JsonNode): TableFunctionEntry =
    TableFunctionEntry(json.textAt("name"), json.textAt("usage"), json.flagAt("isConnector"))
}

/** What the bridge reads of spark-conf/settings.json, where every setting is declared. */
final case class SettingDefaults(byKey: Map[String, String])

object SettingDefaults {
  def fromJson(json: JsonNode): SettingDefaults =
    SettingDefaults(json.fieldNames.asScala.map(key => key -> json.get(key).required("default").asText).toMap)
}
