package sparkflint.parquet

import scala.jdk.CollectionConverters._

import org.apache.parquet.column.Encoding
import org.apache.parquet.hadoop.metadata.{ColumnChunkMetaData, CompressionCodecName, ParquetMetadata}

import sparkflint.footers.Obstacle
import sparkflint.shim.RunningSpark

/** The codecs and encodings that Spark may lack. Its own errors for them name no column and no cure. */
private[parquet] object Obstacles {
  private val Recompress = "Save the file with Snappy, Zstandard or gzip."

  /** By the number of the leaf. */
  def in(footer: ParquetMetadata, isByParquetMr: Boolean): Map[Int, Obstacle] = (for {
    block <- footer.getBlocks.asScala if block.getRowCount > 0
    (chunk, id) <- block.getColumns.asScala.zipWithIndex if !chunk.isEncrypted
    obstacle <- of(chunk, isByParquetMr)
  } yield id -> obstacle).toMap

  private def of(chunk: ColumnChunkMetaData, isByParquetMr: Boolean): Option[Obstacle] = chunk.getCodec match {
    // A jar of the user's may bring these.
    case CompressionCodecName.BROTLI | CompressionCodecName.LZO =>
      Some(Obstacle(s"which is compressed with ${chunk.getCodec}", Recompress, Obstacle.Perhaps))
    // Writers disagree on how to frame it.
    case CompressionCodecName.LZ4 if !isByParquetMr =>
      Some(Obstacle("which is compressed with the deprecated kind of LZ4", Recompress, Obstacle.Perhaps))
    case _ if chunk.getEncodings.contains(Encoding.BYTE_STREAM_SPLIT) && !RunningSpark.readsByteStreamSplit =>
      Some(
        Obstacle(
          "which has the encoding BYTE_STREAM_SPLIT",
          "Set spark.sql.parquet.enableVectorizedReader to false, or save the file as Parquet of version 1.",
          Obstacle.WhenVectorized))
    case _ => None
  }
}
