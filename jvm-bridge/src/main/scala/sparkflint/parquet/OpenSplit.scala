package sparkflint.parquet

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.FSDataInputStream
import org.apache.parquet.HadoopReadOptions
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData
import org.apache.parquet.hadoop.util.HadoopInputFile
import org.apache.spark.sql.execution.datasources.PartitionedFile

import sparkflint.shim.Backports.when

/** A split of a Parquet file: parquet-mr's reader of it, and our own way to its pages. */
private[parquet] final class OpenSplit(split: PartitionedFile, conf: Configuration) extends AutoCloseable {
  import OpenSplit._

  private val path = split.toPath
  private val file = HadoopInputFile.fromPath(path, conf)
  private val options = HadoopReadOptions.builder(conf, path).withRange(split.start, split.start + split.length).build()
  private val fileSystem = path.getFileSystem(conf)
  private var stream = Option.empty[FSDataInputStream]

  val reader: ParquetFileReader = ParquetFileReader.open(file, options)

  /** On an object store each seek is a request, so there whole chunks are read, and only their decoding is spared. */
  val seeksCheaply: Boolean = fileSystem.getUri.getScheme == "file"

  /** None where only parquet-mr can read them. */
  def pagesOf(chunk: ColumnChunkMetaData): Option[ChunkPages] =
    when(ChunkPages.canRead(chunk) && !options.usePageChecksumVerification) {
      val in = stream.getOrElse(if (seeksCheaply) fileSystem.open(path, HeaderBytes) else fileSystem.open(path))
      stream = Some(in)
      val end = chunk.getStartingPos + chunk.getTotalSize
      val readAhead = (position: Long) => if (seeksCheaply) HeaderBytes.toLong else end - position
      new ChunkPages(new FileWindow(in, file.getLength, readAhead), chunk)
    }

  override def close(): Unit =
    try stream.foreach(_.close())
    finally reader.close()
}

private object OpenSplit {
  /** Enough for most page headers. */
  private val HeaderBytes = 512
}
