package sparkflint.connectors

import org.apache.spark.TaskContext
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Statistics}
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.execution.{ColumnarToRowExec, SparkPlan}
import org.apache.spark.sql.execution.metric.SQLMetric
import org.apache.spark.sql.vectorized.ColumnarBatch
import org.apache.spark.util.SerializableConfiguration

import sparkflint.{Json, Settings}
import sparkflint.arrow.{BatchDecoder, BatchEncoder}
import sparkflint.exchange.TakingTurns
import sparkflint.plan.OwnedNode
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/**
 * An opened connector. Only a worker reads its `state`, and the JSON of its `parts`, but for their `reads` of files.
 *
 * @param isSink whether it must run whole, however little of its result is read
 */
final case class Connection(summary: String, state: String, parts: Seq[String], isSink: Boolean) {
  override def toString: String = s"[$summary]"
}

/** A task for each part, or for each partition of the one child. `wanted` are the connector's columns that it gives. */
final case class ConnectorNode(
    connection: Connection,
    wanted: Seq[Int],
    output: Seq[Attribute],
    children: Seq[LogicalPlan])(@transient val owner: SparkSession)
    extends OwnedNode
    with MultiInstanceRelation {

  override def nodeName: String = "SparkflintConnector"
  override def argString(maxFields: Int): String = s"$connection, ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet
  override def references: AttributeSet = inputSet
  override def stats: Statistics = Statistics(BigInt(conf.defaultSizeInBytes))
  override def newInstance(): ConnectorNode = copy(output = output.map(_.newInstance()))(owner)

  def narrowedTo(used: AttributeSet): ConnectorNode = {
    val kept = output.indices.filter(index => used.contains(output(index)))
    if (kept.isEmpty) copy(wanted = wanted.take(1), output = output.take(1))(owner)
    else copy(wanted = kept.map(wanted), output = kept.map(output))(owner)
  }

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[LogicalPlan]): ConnectorNode =
    copy(children = newChildren)(owner)
}

final case class ConnectorExec(
    connection: Connection,
    wanted: Seq[Int],
    output: Seq[Attribute],
    children: Seq[SparkPlan])
    extends SparkPlan {

  override def nodeName: String = "SparkflintConnector"
  override def argString(maxFields: Int): String = s"$connection, ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet
  override def references: AttributeSet = inputSet
  override def supportsColumnar: Boolean = true
  override lazy val metrics: Map[String, SQLMetric] = WorkerMetrics.create(sparkContext)

  @transient private lazy val result: RDD[ColumnarBatch] = {
    val types = output.map(_.dataType)
    val answers = TakingTurns.holdingWorker("connector")(children.headOption.fold(ofParts)(ofChild))
    val settled = if (connection.isSink) sparkContext.parallelize(answers.collect().toSeq, 1) else answers
    settled.map(BatchDecoder.decode(types, _))
  }

  private def ofChild(child: SparkPlan): RDD[Array[Byte]] = {
    val columns = child.output.indices
    val batches = TakingTurns.beforeWorker(BatchEncoder.encode(child).map(_.bytes(columns)))
    val run = runner(batches.getNumPartitions)
    batches.mapPartitionsWithIndex(run("null", _, _))
  }

  private def ofParts: RDD[Array[Byte]] = {
    val run = runner(connection.parts.size)
    val hadoop = sparkContext.broadcast(new SerializableConfiguration(session.sessionState.newHadoopConf()))
    sparkContext.parallelize(connection.parts, connection.parts.size.max(1)).flatMap { part =>
      val files = new FileBytes(hadoop.value.value)
      TaskContext.get().addTaskCompletionListener[Unit](_ => files.close())
      run(part, 0, Json.items(Json.parse(part).path("reads")).iterator.flatMap(files.read))
    }
  }

  /** It holds nothing of this node, which must not travel. */
  private def runner(tasks: Int): (String, Int, Iterator[Array[Byte]]) => Iterator[Array[Byte]] = {
    val (settings, counters) = (Settings.of(conf), WorkerMetrics.forAction(sparkContext, metrics))
    val common = Json.obj(
      "type" -> "run",
      "state" -> Json.parse(connection.state),
      "wanted" -> wanted,
      "tasksAtOnce" -> math.min(tasks, sparkContext.defaultParallelism),
      "secrets" -> Settings.secrets(conf)).toString
    (part, partition, input) =>
      WorkerTask.stream(s"""${common.init},"part":$part}""", partition, input, settings, counters).map(_.payload)
  }

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = result
  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()
  override protected def withNewChildrenInternal(newChildren: IndexedSeq[SparkPlan]): ConnectorExec =
    copy(children = newChildren)
}
