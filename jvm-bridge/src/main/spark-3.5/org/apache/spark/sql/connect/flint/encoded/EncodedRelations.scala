package org.apache.spark.sql.connect.flint.encoded

import org.apache.spark.connect.proto
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.connect.planner.SparkConnectPlanner
import org.apache.spark.sql.connect.service.SessionHolder
import org.sparkproject.connect.protobuf.CodedInputStream

/** Reads a Connect relation as the server would. */
object EncodedRelations {
  /** The server's own default. */
  private val DeepestNesting = 1024

  def toPlan(session: SparkSession, bytes: Array[Byte]): LogicalPlan = {
    val input = CodedInputStream.newInstance(bytes)
    input.setRecursionLimit(DeepestNesting)
    // The planner needs a holder's ids only for relations that our client never sends.
    new SparkConnectPlanner(SessionHolder("", "", session)).transformRelation(proto.Relation.parseFrom(input))
  }
}
