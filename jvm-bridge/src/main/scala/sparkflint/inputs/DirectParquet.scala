package sparkflint.inputs

import java.util.Locale

import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet, Expression}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LogicalPlan, Project}
import org.apache.spark.sql.execution.datasources.{HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types._

import sparkflint.common.Settings
import sparkflint.parquet.ParquetTable

/** What the planner can tell of whether the bridge may read an input itself. The footers have the last word. */
object DirectParquet {
  private val TimeTypes = Set[DataType](LongType, TimestampType, TimestampNTZType)
  private val FolderTypes = Set[DataType](IntegerType, LongType, DoubleType, DateType, TimestampType, StringType)
  private val FieldIdKey = "parquet.field.id"

  /** The first reason against it, if any. `fields` are the columns that are read, with the time first. */
  def obstacle(input: LogicalPlan, fields: Seq[StructField], conf: SQLConf): Option[String] =
    parquetUnder(input) match {
      case None => Some("it is no scan of plain Parquet")
      case Some(files) if inFormat(files).isDefined => inFormat(files)
      case Some(_) if !onlyPicksColumns(input) => Some("it computes or renames a column")
      case Some(_) if !conditionsIn(input).forall(Expressions.isCheap) =>
        Some("its filter is random, or has a subquery or a user's function")
      case Some(files) => inSettings(files, conf).orElse(inColumns(files, fields ++ testedColumns(input, files)))
    }

  private def parquetUnder(plan: LogicalPlan): Option[HadoopFsRelation] = plan match {
    case _: Project | _: Filter => parquetUnder(plan.children.head)
    case scan: LogicalRelation =>
      Some(scan.relation).collect {
        case files: HadoopFsRelation
            if files.fileFormat.getClass == classOf[ParquetFileFormat] || DeltaTables.isDelta(files) =>
          files
      }
    case _ => None
  }

  private def onlyPicksColumns(plan: LogicalPlan): Boolean = plan match {
    case project: Project => project.projectList.forall(_.isInstanceOf[Attribute]) && onlyPicksColumns(project.child)
    case filter: Filter => onlyPicksColumns(filter.child)
    case other => other.isInstanceOf[LogicalRelation]
  }

  private def conditionsIn(plan: LogicalPlan): Seq[Expression] =
    plan.collect { case filter: Filter => Expressions.conjuncts(filter.condition) }.flatten

  /** The columns that the filter needs of each row. A condition on folders alone only chooses files. */
  private def testedColumns(input: LogicalPlan, files: HadoopFsRelation): Seq[StructField] = {
    val all = input.collectLeaves().flatMap(_.output)
    val inFolders = AttributeSet(all.filter(column => files.partitionSchema.names.contains(column.name)))
    val tested = AttributeSet(conditionsIn(input).filterNot(_.references.subsetOf(inFolders)))
    all.filter(tested.contains).map(column => StructField(column.name, column.dataType))
  }

  private def inFormat(files: HadoopFsRelation): Option[String] =
    if (DeltaTables.isDelta(files)) DeltaTables.obstacle(files) else None

  private def inSettings(files: HadoopFsRelation, conf: SQLConf): Option[String] =
    if (!Settings.of(conf).readsParquet) Some("spark.flint.parquet.direct is false")
    else if (conf.parquetFieldIdReadEnabled && files.dataSchema.exists(_.metadata.contains(FieldIdKey)))
      Some("its columns have field ids, and spark.sql.parquet.fieldId.read.enabled is true")
    else if (conf.ignoreCorruptFiles) Some("spark.sql.files.ignoreCorruptFiles is true")
    else if (conf.ignoreMissingFiles) Some("spark.sql.files.ignoreMissingFiles is true")
    else
      files.options.keys.find(_.toLowerCase(Locale.ROOT).startsWith("ignore")).map(name => s"it has the option $name")

  private def inColumns(files: HadoopFsRelation, fields: Seq[StructField]): Option[String] = {
    def isInFolders(field: StructField) = files.partitionSchema.names.contains(field.name)
    def isReadable(field: StructField) =
      if (isInFolders(field)) FolderTypes(field.dataType) else ParquetTable.mayRead(field.dataType)
    val time = fields.head
    if (isInFolders(time)) Some("its time is in the names of folders")
    else if (!TimeTypes(time.dataType)) Some(s"its time has the type ${time.dataType.typeName}")
    else
      fields
        .find(!isReadable(_))
        .map(field => s"""its column "${field.name}" has the type ${field.dataType.typeName}""")
  }
}
