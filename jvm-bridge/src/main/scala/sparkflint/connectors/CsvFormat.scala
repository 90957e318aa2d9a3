package sparkflint.connectors

import java.nio.charset.Charset
import java.util.regex.Pattern

import com.univocity.parsers.csv.CsvWriterSettings
import org.apache.hadoop.fs.Path
import org.apache.hadoop.mapreduce.{Job, TaskAttemptContext}
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.csv.{CSVOptions, UnivocityGenerator}
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap
import org.apache.spark.sql.execution.datasources.{CodecStreams, OutputWriter, OutputWriterFactory}
import org.apache.spark.sql.execution.datasources.csv.CSVFileFormat
import org.apache.spark.sql.types.{StringType, StructType}

import sparkflint.protocol.Json

/**
 * Spark's CSV, which also writes in quotes the text in which the pattern `quotedText` is found, but for the columns in
 * the JSON list `unquotedColumns`.
 */
final class CsvFormat extends CSVFileFormat {
  override def prepareWrite(
      session: SparkSession,
      job: Job,
      options: Map[String, String],
      schema: StructType): OutputWriterFactory =
    new CsvFormat.Factory(
      super.prepareWrite(session, job, options, schema),
      options,
      session.conf.get("spark.sql.session.timeZone"))
}

private object CsvFormat {
  private final class Factory(ofSpark: OutputWriterFactory, options: Map[String, String], zone: String)
      extends OutputWriterFactory {
    override def getFileExtension(context: TaskAttemptContext): String = ofSpark.getFileExtension(context)

    override def newInstance(path: String, schema: StructType, context: TaskAttemptContext): OutputWriter =
      new Writer(path, schema, context, options, zone)
  }

  /** The library can quote a column but not one cell, so each row goes to one of two writers over the same file. */
  private final class Writer(
      override val path: String,
      schema: StructType,
      context: TaskAttemptContext,
      options: Map[String, String],
      zone: String)
      extends OutputWriter {
    private val option = CaseInsensitiveMap(options)
    private val unquoted = Json.items(Json.parse(option("unquotedColumns"))).map(Json.text)
    private val texts =
      schema.indices.filter(at => schema(at).dataType.isInstanceOf[StringType] && !unquoted.contains(schema(at).name))
    private val needsQuotes = Pattern.compile(option("quotedText")).matcher("")
    private val settings = new CSVOptions(options, false, zone)
    private val out = CodecStreams.createOutputStreamWriter(context, new Path(path), Charset.forName(settings.charset))
    private val plain = new UnivocityGenerator(schema, out, settings)
    private val quoting = new UnivocityGenerator(schema, out, new QuotingOptions(options, zone, texts))

    if (settings.headerFlag) plain.writeHeaders()

    override def write(row: InternalRow): Unit = {
      val isQuoted = texts.exists(at => !row.isNullAt(at) && needsQuotes.reset(row.getUTF8String(at).toString).find())
      (if (isQuoted) quoting else plain).write(row)
    }

    // Neither holds anything back between rows.
    override def close(): Unit = out.close()
  }

  private final class QuotingOptions(options: Map[String, String], zone: String, columns: Seq[Int])
      extends CSVOptions(options, false, zone) {
    override def asWriterSettings: CsvWriterSettings = {
      val settings = super.asWriterSettings
      settings.quoteIndexes(columns.map(Int.box): _*)
      settings.setQuoteNulls(false)
      settings
    }
  }
}
