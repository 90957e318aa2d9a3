package sparkflint.files

import java.math.BigDecimal

import scala.util.Try

import org.apache.hadoop.fs.Path
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils.{DEFAULT_PARTITION_NAME, unescapePathName}
import org.apache.spark.sql.execution.datasources.{PartitionPath, PartitionSpec}
import org.apache.spark.sql.types.{DataType, DoubleType, NumericType, StringType, StructType}
import org.apache.spark.unsafe.types.UTF8String

/** Spark takes the values in `symbol=0700`, `step=1d` and `lot=12E3` for numbers. This makes them text again. */
private[files] object FolderValues {
  private val PlainNumber = "(?!-0$)-?(0|[1-9]\\d*)(\\.\\d+)?"

  def withCodesAsText(inferred: PartitionSpec, isDeclared: String => Boolean): PartitionSpec = {
    val columns = inferred.partitionColumns
    val written = inferred.partitions.map(folder => valuesIn(folder.path, columns.size))
    val codes = columns.indices.filter { index =>
      columns(index).dataType.isInstanceOf[NumericType] && !isDeclared(columns(index).name) &&
      !readBackTheSame(written.flatMap(_(index)).distinct, columns(index).dataType)
    }
    if (codes.isEmpty) inferred
    else {
      val types = codes.foldLeft(columns.fields)((all, at) => all.updated(at, all(at).copy(dataType = StringType)))
      val folders = inferred.partitions.zip(written).map { case (folder, texts) =>
        val values = codes.foldLeft(folder.values.toSeq(columns)) { (all, at) =>
          all.updated(at, texts(at).map(UTF8String.fromString).orNull)
        }
        PartitionPath(InternalRow.fromSeq(values), folder.path)
      }
      PartitionSpec(StructType(types), folders)
    }
  }

  /** The values of the innermost `count` folders that have one. None stands for a null. */
  private def valuesIn(folder: Path, count: Int): Seq[Option[String]] =
    folder.toUri.getPath.split('/').toSeq.filter(_.contains('=')).takeRight(count).map { name =>
      Some(name.substring(name.indexOf('=') + 1)).filter(_ != DEFAULT_PARTITION_NAME).map(unescapePathName)
    }

  private def readBackTheSame(texts: Seq[String], dataType: DataType): Boolean = {
    def isAsSparkWrites(text: String) = Try(text.toDouble.toString == text).getOrElse(false)
    def keepsDigits(text: String) =
      dataType != DoubleType || BigDecimal.valueOf(text.toDouble).compareTo(new BigDecimal(text)) == 0
    def isNumber(text: String) = isAsSparkWrites(text) || (text.matches(PlainNumber) && keepsDigits(text))
    // As in the versions 1.1 and 1.10.
    def areDistinct = dataType != DoubleType || texts.map(_.toDouble.toString).distinct.size == texts.size
    texts.forall(isNumber) && areDistinct
  }
}
