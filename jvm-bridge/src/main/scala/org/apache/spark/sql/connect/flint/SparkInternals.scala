package org.apache.spark.sql.connect.flint

import java.io.{File, InputStream, OutputStream}

import org.apache.spark.{SparkContext, SparkEnv}
import org.apache.spark.rdd.RDD
import org.apache.spark.serializer.Serializer
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.datasources.jdbc.{JDBCOptions, JDBCRelation}
import org.apache.spark.sql.sources.BaseRelation
import org.apache.spark.sql.types.StructType

import sparkflint.shim.{DataFrame, DeterministicLevel, SparkSession}

/** What the bridge uses of Spark's package-private API, but for `RowBatches`. So it lives in Spark's package. */
object SparkInternals {
  def determinism(rdd: RDD[_]): DeterministicLevel.Value = rdd.outputDeterministicLevel

  /** A new name among the executor's spill files. */
  def scratchFile(): File = SparkEnv.get.blockManager.diskBlockManager.createTempLocalBlock()._2

  /** As `spark.io.encryption.enabled` asks of spill files. */
  def encrypting(out: OutputStream): OutputStream = SparkEnv.get.serializerManager.wrapForEncryption(out)
  def decrypting(in: InputStream): InputStream = SparkEnv.get.serializerManager.wrapForEncryption(in)

  def toDataFrame(session: SparkSession, rows: RDD[InternalRow], schema: StructType): DataFrame =
    session.internalCreateDataFrame(rows, schema)

  def jdbcOptions(relation: BaseRelation): Option[JDBCOptions] =
    Option(relation).collect { case jdbc: JDBCRelation => jdbc.jdbcOptions }

  def stop(context: SparkContext, status: Int): Unit = {
    ConnectService.stop()
    context.stop(status)
  }

  /** A serializer whose records can be moved as bytes, which lets Spark shuffle them without decoding. */
  abstract class RelocatableSerializer extends Serializer with Serializable {
    override def supportsRelocationOfSerializedObjects: Boolean = true
  }
}
