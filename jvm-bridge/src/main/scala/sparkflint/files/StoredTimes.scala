package sparkflint.files

import org.apache.spark.sql.catalyst.expressions.{Attribute, ExprId}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Union}
import org.apache.spark.sql.execution.datasources.{CatalogFileIndex, HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.types.{LongType, Metadata, MetadataBuilder, StructType, TimestampType}

import sparkflint.footers.Stamp

/**
 * Finds in a file's footer what Spark's types leave out: the unit of a timestamp that it reads as a long, and that
 * what it takes for an instant has no zone. `FileCheck` holds the other files to this one.
 */
object StoredTimes {
  /** src/engine/plan/source.ts reads it, and keeps it out of every result. */
  private val WithoutZoneKey = "sparkflint.storedWithoutZone"

  /** The table's schema, with that in the metadata of every column that comes straight from a file. */
  def schemaOf(table: LogicalPlan): StructType = {
    val scans = table.collect { case scan: LogicalRelation => stampsIn(scan) }.flatten.toMap
    lazy val aliases = new Aliases(table.flatMap(_.expressions))
    def origin(column: Attribute): Option[Stamp] = aliases.origins(column).flatMap(scans.get).headOption.flatMap(_())
    // A union's column is traced to its first arm alone, and the others may hold instants.
    lazy val hasUnion = table.exists(_.isInstanceOf[Union])
    if (scans.isEmpty) table.schema
    else
      StructType(table.schema.zip(table.output).map { case (field, column) =>
        (field.dataType, origin(column)) match {
          // A schema that leaves our metadata out may do so on purpose.
          case (LongType, Some(Stamp(_, _, Stamp.Marked))) if !field.metadata.contains(Stamp.UnitKey) => field
          case (LongType, Some(stamp)) => field.copy(metadata = withUnit(field.metadata, stamp))
          case (TimestampType, Some(Stamp(_, Some(true), _: Stamp.Legacy))) if !hasUnion =>
            field.copy(metadata = builder(field.metadata).putString(WithoutZoneKey, "true").build())
          case _ => field
        }
      })
  }

  private def stampsIn(scan: LogicalRelation): Seq[(ExprId, () => Option[Stamp])] = scan.relation match {
    case files: HadoopFsRelation =>
      val isPlain = Footers.arePlain(files)
      // To list the files of a catalog's table, or of a format such as Delta, may take a job.
      def isWorthListing(column: Attribute) = column.dataType match {
        case LongType => !column.metadata.contains(Stamp.UnitKey) || (isPlain && scan.catalogTable.isEmpty)
        case other => other == TimestampType && isPlain && !files.location.isInstanceOf[CatalogFileIndex]
      }
      lazy val footers = Footers.of(files)
      // A table format's files may name their columns otherwise, so they are not searched for one.
      def storedType(name: String) =
        if (isPlain) footers.flatMap(_.reference(Seq(name))).map(_._2)
        else footers.flatMap(_.first).flatMap(_._2.find(Seq(name), isCaseSensitive = true))
      for (column <- scan.output if isWorthListing(column) && !files.partitionSchema.names.contains(column.name))
        yield column.exprId -> (() => storedType(column.name).flatMap(_.stamp))
    case _ => Nil
  }

  private def withUnit(metadata: Metadata, stamp: Stamp): Metadata = {
    val marked = builder(metadata).putString(Stamp.UnitKey, stamp.unit).remove(Stamp.WallClockKey)
    (if (stamp.isWallClock.contains(true)) marked.putString(Stamp.WallClockKey, "true") else marked).build()
  }

  private def builder(metadata: Metadata) = new MetadataBuilder().withMetadata(metadata)
}
