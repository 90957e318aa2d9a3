package sparkflint.connectors

import org.apache.spark.TaskContext
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.execution.{ColumnarToRowExec, SparkPlan}
import org.apache.spark.sql.execution.metric.SQLMetric
import org.apache.spark.sql.vectorized.ColumnarBatch
import org.apache.spark.util.SerializableConfiguration

import sparkflint.arrow.{BatchDecoder, BatchEncoder}
import sparkflint.common.Settings
import sparkflint.exchange.OneWorkerPerTask
import sparkflint.fs.FileBytes
import sparkflint.protocol.Json
import sparkflint.worker.{WorkerMetrics, WorkerTask}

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
    val answers = OneWorkerPerTask.holdingWorker("connector")(children.headOption.fold(ofParts)(ofChild))
    val settled = if (connection.isSink) sparkContext.parallelize(answers.collect().toSeq, 1) else answers
    settled.map(BatchDecoder.decode(types, _))
  }

  private def ofChild(child: SparkPlan): RDD[Array[Byte]] = {
    val columns = child.output.indices
    val batches = OneWorkerPerTask.beforeWorker(BatchEncoder.encode(child).map(_.bytes(columns)))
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
    val common = Json
      .obj(
        "type" -> "run",
        "state" -> Json.parse(connection.state),
        "wanted" -> wanted,
        "tasksAtOnce" -> math.min(tasks, sparkContext.defaultParallelism),
        "secrets" -> Settings.secrets(conf))
      .toString
    (part, partition, input) =>
      WorkerTask.stream(s"""${common.init},"part":$part}""", partition, input, settings, counters).map(_.payload)
  }

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = result
  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()
  override protected def withNewChildrenInternal(newChildren: IndexedSeq[SparkPlan]): ConnectorExec =
    copy(children = newChildren)
}
