package sparkflint.common

import java.io.File

import org.apache.spark.SparkFiles

object UserFiles {
  /** A file at the path that the user gave, or where `--files` and `--archives` put it. */
  def find(path: String): Option[File] =
    Seq(new File(path), new File(SparkFiles.get(path)), new File(SparkFiles.get(new File(path).getName)))
      .find(_.isFile)
      .map(_.getAbsoluteFile)

  def require(path: String, role: String): File = find(path).getOrElse {
    throw FlintError("FILE_NOT_FOUND", s"""The driver has no file "$path" for $role. Send it along with --files.""")
  }
}
