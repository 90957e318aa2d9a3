package sparkflint.common

import scala.util.Using

/** What the build put into our jar. */
object Resources {
  val version: String = getClass.getPackage.getImplementationVersion

  def bytes(name: String): Array[Byte] =
    Using.resource(getClass.getResourceAsStream(s"/sparkflint/$name"))(_.readAllBytes())
}
