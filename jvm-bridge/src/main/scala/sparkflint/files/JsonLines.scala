package sparkflint.files

import java.io.IOException
import java.util.Locale

import scala.util.Using
import scala.util.control.NonFatal

import com.fasterxml.jackson.core.{JsonFactory, JsonFactoryBuilder, JsonProcessingException, StreamReadConstraints}
import com.fasterxml.jackson.core.json.JsonReadFeature
import org.apache.hadoop.fs.Path
import org.apache.hadoop.io.Text
import org.apache.hadoop.util.LineReader
import org.apache.spark.SparkThrowable
import org.apache.spark.sql.{Encoders, SparkSession}
import org.apache.spark.sql.execution.datasources.{FileIndex, HadoopFsRelation}
import org.apache.spark.sql.execution.datasources.text.TextFileFormat
import org.apache.spark.sql.functions.{col, lit, raise_error, udf, when}
import org.apache.spark.sql.types.{StringType, StructType}
import org.apache.spark.util.SerializableConfiguration

import sparkflint.common.FlintError
import sparkflint.fs.FileBytes
import sparkflint.shim.Shim

/**
 * The types in files of JSON Lines. Spark's own search for them names neither the file nor the line at fault, and its
 * reader drops a second object on a line without a word.
 */
private[files] object JsonLines {
  /** No folder's column has this name. */
  private val Line = "sparkflint/line"
  private val Neighbours = Seq("}{", "} {", "},{", "}, {")
  private val SecondObject = "holds a second object"

  /** The classes of Spark's errors for a bad line. The last is what `raise_error` throws. */
  private val Symptoms = Set("MALFORMED_RECORD_IN_PARSING", "INVALID_JSON_RECORD_TYPE", "USER_RAISED_EXCEPTION")

  /** Whether these are the options of `readJson`. Others may change what a good line is. */
  def isStrict(options: Map[String, String]): Boolean =
    options.get("mode").contains("FAILFAST") &&
      options.keys.map(_.toLowerCase(Locale.ROOT)).forall(key => Set("mode", "timezone")(key) || key.startsWith("fs."))

  def schemaOf(session: SparkSession, index: FileIndex, files: Seq[Path], options: Map[String, String]): StructType = {
    val text = HadoopFsRelation(
      index,
      index.partitionSchema,
      new StructType().add(Line, StringType),
      None,
      new TextFileFormat,
      options)(session)
    val line = col(Line)
    // The first test spares most lines the second.
    val hasSecond = Neighbours.map(line.contains(_)).reduce(_ || _) && udf(hasSecondObject _).apply(line)
    val lines = session
      .baseRelationToDataFrame(text)
      .select(when(hasSecond, raise_error(lit(s"A line $SecondObject."))).otherwise(line).as("value"))
    val schema =
      try session.read.options(options).json(lines.as(Encoders.STRING)).schema
      catch {
        case NonFatal(error) if isOfBadLine(error) =>
          throw firstFault(session, files).fold(error)(FlintError("INVALID_VALUE", _))
      }
    if (schema.isEmpty && index.partitionSchema.isEmpty) {
      val others = if (files.size > 1) ", as are the other files" else ""
      throw FlintError(
        "INVALID_VALUE",
        s"${FileBytes.shown(files.head)} is empty$others. Give a file with an object on each line.")
    }
    schema
  }

  private def isOfBadLine(error: Throwable): Boolean =
    Iterator.iterate(error)(_.getCause).takeWhile(_ != null).exists {
      case thrown: SparkThrowable => Shim.errorClass(thrown).exists(name => Symptoms(name.takeWhile(_ != '.')))
      case _ => false
    }

  /** Whether an object opens once the line's first value has closed. Spark lets anything follow, such as a comma. */
  private def hasSecondObject(line: String): Boolean = {
    var (at, depth, quote, hasClosed) = (0, 0, Option.empty[Char], false)
    while (at < line.length && !(hasClosed && line(at) == '{')) {
      line(at) match {
        case '\\' => at += 1
        case character if quote.isDefined => if (quote.contains(character)) quote = None
        case character @ ('"' | '\'') => quote = Some(character)
        case '{' | '[' => depth += 1
        case '}' | ']' =>
          depth -= 1
          hasClosed ||= depth == 0
        case _ => ()
      }
      at += 1
    }
    at < line.length
  }

  /** Reads the files again, each from its start, since only that tells a line's number. */
  private def firstFault(session: SparkSession, files: Seq[Path]): Option[String] = {
    val hadoop = session.sparkContext.broadcast(new SerializableConfiguration(session.sessionState.newHadoopConf()))
    val names = files.map(_.toString).sorted
    session.sparkContext
      .parallelize(names, names.size)
      .flatMap(name => faultIn(new Path(name), new FileBytes(hadoop.value.value)))
      .take(1)
      .headOption
  }

  private def faultIn(path: Path, bytes: FileBytes): Option[String] = {
    // As lenient as Spark is by default.
    val parsers = new JsonFactoryBuilder()
      .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES, JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
      .streamReadConstraints(StreamReadConstraints.builder.maxStringLength(Int.MaxValue).build)
      .build()
    Using.resource(new LineReader(bytes.whole(path))) { reader =>
      val line = new Text()
      Iterator
        .iterate(1L)(_ + 1)
        .takeWhile(_ => reader.readLine(line) > 0)
        .flatMap(number => findProblem(line, parsers).map(problem => s"line $number $problem"))
        .map(fault => s"In ${FileBytes.shown(path)}, $fault. Correct it, so that each line has one whole JSON object.")
        .find(_ => true)
    }
  }

  private def findProblem(line: Text, parsers: JsonFactory): Option[String] =
    try
      Using.resource(parsers.createParser(line.getBytes, 0, line.getLength)) { parser =>
        val first = Option(parser.nextToken())
        parser.skipChildren()
        if (first.exists(_.isScalarValue)) Some("holds a lone value")
        else if (hasSecondObject(line.toString)) Some(SecondObject)
        else None
      }
    catch {
      case error: JsonProcessingException =>
        val place = Option(error.getLocation).fold("")(location => s" at character ${location.getColumnNr}")
        Some(s"is no JSON$place: ${error.getOriginalMessage.replaceAll("(?s) \\([^(]*\\[Source:.*|: enable `.*", "")}")
      case error: IOException => Some(s"is no text in UTF-8: ${error.getMessage}")
    }
}
