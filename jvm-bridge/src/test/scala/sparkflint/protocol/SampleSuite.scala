package sparkflint.protocol

import java.nio.file.{Files, Paths}

import scala.collection.mutable

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.types.StructType
import org.scalactic.source.Position

import sparkflint.testing.BridgeSuite

/** Holds the case classes to the messages in a folder of protocol-samples, as the TypeScript tests hold the other end. */
abstract class SampleSuite(folderName: String) extends BridgeSuite {
  private val folder = Paths.get("protocol-samples", folderName)
  private val tested = mutable.Set.empty[String]

  protected def sample(name: String)(check: JsonNode => Any): Unit = {
    tested += s"$name.json"
    test(name)(check(Json.parse(Files.readAllBytes(folder.resolve(s"$name.json")))))
  }

  protected def assertWrites(message: Message, expected: JsonNode)(implicit position: Position): Unit =
    assert(Json.parse(message.encode) == expected)

  /** A part of a sample that the bridge passes on unread. */
  protected def raw(sample: JsonNode, pointer: String): RawJson = RawJson(sample.requiredAt(pointer).toString)

  protected def schema(ddl: String): TableSchema = TableSchema.of(StructType.fromDDL(ddl))

  test("every sample has a test") {
    assert(folder.toFile.list.toSet == tested)
  }
}
