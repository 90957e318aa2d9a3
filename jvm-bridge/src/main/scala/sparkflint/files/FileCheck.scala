package sparkflint.files

import org.apache.spark.sql.catalyst.expressions.{Attribute, Expression, PlanExpression}
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap
import org.apache.spark.sql.execution.{FileSourceScanExec, SparkPlan}
import org.apache.spark.sql.execution.adaptive.{AdaptiveSparkPlanExec, QueryStageExec}
import org.apache.spark.sql.execution.columnar.InMemoryTableScanExec
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec
import org.apache.spark.sql.types.StructField

import sparkflint.common.FlintError
import sparkflint.footers.{DataFile, Footer}
import sparkflint.fs.Parallel
import sparkflint.protocol.Warning
import sparkflint.warnings.Warnings

/** A node that checks the files under it by itself, with its own options. */
trait ChecksItsFiles

/**
 * Holds every file that a scan reads to the table's types, in the columns that it reads. Spark takes those types from
 * one file, and trusts the rest to agree.
 */
object FileCheck {
  /** Checks every scan under an input of an operator. */
  def ofInput(input: SparkPlan, time: Attribute, options: TimeOptions): Unit = {
    val plans = allUnder(input)
    val origins = new Aliases(plans.flatMap(_.expressions)).origins(time)
    for (scan <- plans.collect { case scan: FileSourceScanExec => scan }) {
      val traced = scan.output.find(column => origins.contains(column.exprId))
      // A cache's plan and the later arms of a union have attributes of their own, so there the name must do.
      val ofTime = if (traced.isDefined) options else options.copy(storedUnit = None)
      ofScan(scan, traced.getOrElse(time).name, ofTime) { footers =>
        val files = filesRead(scan)
        val groups = footers.alike(files)
        warnOfIgnored(scan, files.distinct.diff(groups.flatten))
        groups
      }
    }
  }

  /** `alike` gives the scan's files, in groups that have equal footers. */
  def ofScan(scan: FileSourceScanExec, time: String, options: TimeOptions)(alike: Footers => Seq[Seq[DataFile]]): Unit =
    for (footers <- Footers.of(scan.relation) if Footers.arePlain(scan.relation)) {
      // Footers are searched by name, and Spark finds such a column by its id.
      val fields = scan.requiredSchema
        .filterNot(scan.conf.parquetFieldIdReadEnabled && _.metadata.contains("parquet.field.id"))
      fields.find(_.metadata.contains(Footer.UnreadableKey)).foreach(refuseUnreadable(footers, _))
      val checks = for {
        field <- fields
        (names, dataType) <- Footer.leavesOf(Seq(field.name), field.dataType)
      } yield new ColumnCheck(footers, names, dataType, if (names == Seq(time)) options else TimeOptions(), scan.conf)
      if (checks.nonEmpty) {
        val groups = Parallel.map(alike(footers))(files => footers.of(files.head).map(files -> _)).flatten
        checks.flatMap(_.warningsOrRefusal(groups)).foreach(Warnings.tell)
        warnOfFurtherColumns(scan, groups)
      }
    }

  /** The table has the columns of its first file, unless the user has declared or merged them. */
  private def warnOfFurtherColumns(scan: FileSourceScanExec, groups: Seq[(Seq[DataFile], Footer)]): Unit =
    scan.relation.location match {
      case listing: FileListing if !listing.isDeclared =>
        val known = scan.relation.schema.names
        val further = groups.flatMap { case (files, footer) =>
          footer
            .schema(scan.conf)
            .names
            .filterNot(name => known.exists(scan.conf.resolver(_, name)))
            .map(_ -> files.head)
        }
        for ((_, file) <- further.headOption) {
          val names = further.map(_._1).distinct.mkString("\"", "\", \"", "\"")
          val message = s"Files such as ${file.path} have columns that the first file lacks, and that are left out: " +
            s"$names. Pass mergeSchema: true to read them."
          Warnings.tell(Warning("MIXED_FILES", message))
        }
      case _ => ()
    }

  private def allUnder(plan: SparkPlan): Seq[SparkPlan] = plan +: (plan match {
    case _: ChecksItsFiles => Nil
    case adaptive: AdaptiveSparkPlanExec => Seq(adaptive.inputPlan)
    case stage: QueryStageExec => Seq(stage.plan)
    case reused: ReusedExchangeExec => Seq(reused.child)
    case cached: InMemoryTableScanExec => Seq(cached.relation.cachedPlan)
    case other => other.children
  }).flatMap(allUnder)

  /** Those in the partition folders that the scan's filters keep, as far as is known before it runs. */
  private def filesRead(scan: FileSourceScanExec): Seq[DataFile] = {
    def known(filters: Seq[Expression]) = filters.filterNot(_.exists(_.isInstanceOf[PlanExpression[_]]))
    DataFile.inOrder(scan.relation.location.listFiles(known(scan.partitionFilters), known(scan.dataFilters)))
  }

  private def warnOfIgnored(scan: FileSourceScanExec, unopened: Seq[DataFile]): Unit = {
    val ignores = CaseInsensitiveMap(scan.relation.options)
      .get("ignoreCorruptFiles")
      .fold(scan.conf.ignoreCorruptFiles)(_.toBoolean)
    for (first <- unopened.headOption if ignores) {
      val others = if (unopened.size > 1) s" and ${unopened.size - 1} more" else ""
      val message = s"ignoreCorruptFiles left out ${first.path}$others, which cannot be opened."
      Warnings.tell(Warning("ROWS_DROPPED", message))
    }
  }

  private def refuseUnreadable(footers: Footers, field: StructField): Nothing = {
    val file = footers.first.fold("these files")(_._1.path.toString)
    throw FlintError(
      "TYPE_MISMATCH",
      s"""Spark cannot read the column "${field.name}" of $file, which has the type """ +
        s"${field.metadata.getString(Footer.UnreadableKey)}. Leave it out with the option columns, or with " +
        "read(format, { path, schema }); or save it as text or a number.")
  }
}
