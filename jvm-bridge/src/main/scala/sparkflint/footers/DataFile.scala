package sparkflint.footers

import org.apache.hadoop.fs.{FileStatus, Path}
import org.apache.spark.sql.execution.datasources.{PartitionDirectory, PartitionedFile}

/** One version of a file. */
final case class DataFile(path: Path, length: Long, modified: Long)

object DataFile {
  def of(status: FileStatus): DataFile = DataFile(status.getPath, status.getLen, status.getModificationTime)

  def of(split: PartitionedFile): DataFile = DataFile(split.toPath, split.fileSize, split.modificationTime)

  def inOrder(folders: Seq[PartitionDirectory]): Seq[DataFile] =
    folders.flatMap(_.files).map(file => file.getPath.toString -> of(file.fileStatus)).sortBy(_._1).map(_._2)
}
