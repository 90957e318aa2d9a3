package sparkflint.orc

import scala.jdk.CollectionConverters._

import org.apache.orc.TypeDescription
import org.apache.orc.TypeDescription.Category
import org.apache.spark.sql.execution.datasources.orc.OrcUtils
import org.apache.spark.sql.types.DataType

private[orc] object OrcTypes {
  def isTimestamp(stored: TypeDescription): Boolean =
    stored.getCategory == Category.TIMESTAMP || stored.getCategory == Category.TIMESTAMP_INSTANT

  def fieldsOf(struct: TypeDescription): Seq[(String, TypeDescription)] =
    struct.getFieldNames.asScala.toSeq.zip(struct.getChildren.asScala)

  /** Named as `Footer.leavesOf` names them. */
  def leavesOf(names: Seq[String], stored: TypeDescription): Seq[(Seq[String], TypeDescription)] = {
    def child(index: Int) = stored.getChildren.get(index)
    stored.getCategory match {
      case Category.STRUCT => fieldsOf(stored).flatMap { case (name, field) => leavesOf(names :+ name, field) }
      case Category.LIST => leavesOf(names, child(0))
      case Category.MAP => leavesOf(names :+ "key", child(0)) ++ leavesOf(names :+ "value", child(1))
      case _ => Seq(names -> stored)
    }
  }

  /** As Spark maps it, though Spark 4.0 has no name for the timestamp with a zone. */
  def toSpark(stored: TypeDescription): DataType = {
    val wrapped = TypeDescription.createStruct.addField("value", withTimestampsAs(Category.TIMESTAMP, stored))
    OrcUtils.toCatalystSchema(wrapped).head.dataType
  }

  /** A copy in which both kinds of timestamp are of one. */
  def withTimestampsAs(kind: Category, stored: TypeDescription): TypeDescription = {
    def child(index: Int) = withTimestampsAs(kind, stored.getChildren.get(index))
    stored.getCategory match {
      case Category.STRUCT =>
        fieldsOf(stored).foldLeft(TypeDescription.createStruct) { case (struct, (name, field)) =>
          struct.addField(name, withTimestampsAs(kind, field))
        }
      case Category.LIST => TypeDescription.createList(child(0))
      case Category.MAP => TypeDescription.createMap(child(0), child(1))
      case _ if isTimestamp(stored) => new TypeDescription(kind)
      case _ => stored.clone
    }
  }
}
