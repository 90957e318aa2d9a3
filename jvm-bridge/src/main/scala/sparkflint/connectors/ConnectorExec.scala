package sparkflint.connectors

import org.apache.spark.{HashPartitioner, TaskContext}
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
import sparkflint.protocol.{Connection, ConnectorPart, Json, RawJson, RunConnector}
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/** Runs a `ConnectorNode`. */
final case class ConnectorExec(
    connection: Connection,
    wanted: Seq[Int],
    output: Seq[Attribute],
    children: Seq[SparkPlan])
    extends SparkPlan {

  override def nodeName: String = "SparkflintConnector"
  override def argString(maxFields: Int): String = s"$connection, ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet
  @transient override lazy val references: AttributeSet = inputSet
  override def supportsColumnar: Boolean = true
  override lazy val metrics: Map[String, SQLMetric] = WorkerMetrics.create(sparkContext)

  // Lazy, so that a sink has one shuffle, and so writes once, however often Spark asks for the result.
  @transient private lazy val result: RDD[ColumnarBatch] = {
    val types = output.map(_.dataType)
    val answers = OneWorkerPerTask.holdingWorker("connector")(children.headOption.fold(ofParts)(ofChild))
    (if (connection.isSink) afterAllTasks(answers) else answers).map(BatchDecoder.decode(types, _))
  }

  /** One partition with all the answers in order. Behind a shuffle every task runs, even under a LIMIT. */
  private def afterAllTasks(answers: RDD[Array[Byte]]): RDD[Array[Byte]] =
    answers
      .mapPartitionsWithIndex((task, batches) => Iterator(task -> batches.toArray))
      .repartitionAndSortWithinPartitions(new HashPartitioner(1))
      .flatMap(_._2.iterator)

  private def ofChild(child: SparkPlan): RDD[Array[Byte]] = {
    val columns = child.output.indices
    val batches = OneWorkerPerTask.beforeWorker(BatchEncoder.encode(child).map(_.bytes(columns)))
    val run = runner(batches.getNumPartitions)
    batches.mapPartitionsWithIndex(run(None, _, _))
  }

  private def ofParts: RDD[Array[Byte]] = {
    val run = runner(connection.parts.size)
    val hadoop = sparkContext.broadcast(new SerializableConfiguration(session.sessionState.newHadoopConf()))
    // As text, since Kryo would read the items without a session's jars.
    sparkContext.parallelize(connection.parts.map(_.whole.text), connection.parts.size.max(1)).flatMap { text =>
      val part = ConnectorPart.fromJson(Json.parse(text))
      val files = new FileBytes(hadoop.value.value)
      TaskContext.get().addTaskCompletionListener[Unit](_ => files.close())
      run(Some(part.whole), 0, part.reads.iterator.flatMap(files.read))
    }
  }

  /** It takes a part, a partition and the input. It holds nothing of this node, which must not travel. */
  private def runner(tasks: Int): (Option[RawJson], Int, Iterator[Array[Byte]]) => Iterator[Array[Byte]] = {
    val (settings, counters) = (Settings.of(conf), WorkerMetrics.forAction(sparkContext, metrics))
    val tasksAtOnce = math.min(tasks, sparkContext.defaultParallelism)
    val request = RunConnector(connection.state, None, wanted, tasksAtOnce, Settings.secrets(conf))
    (part, partition, input) =>
      WorkerTask.stream(request.copy(part = part), partition, input, settings, counters).map(_.payload)
  }

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = result
  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()
  override protected def withNewChildrenInternal(newChildren: IndexedSeq[SparkPlan]): ConnectorExec =
    copy(children = newChildren)
}
