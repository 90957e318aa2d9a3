package sparkflint.functions

import scala.util.Using

import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{CurrentRow, Expression, UnsafeProjection}
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback
import org.apache.spark.sql.types.{DataType, StructField, StructType}

import sparkflint.arrow.{BatchDecoder, BatchEncoder}
import sparkflint.common.Settings
import sparkflint.protocol.{CallFunctions, FunctionCall, TableSchema}
import sparkflint.worker.WorkerTask

/** A call of a user's function. `ExtractCalls` moves it to a node that works in batches. */
final case class Call(function: UserFunction, arguments: Seq[Expression], settings: Settings)
    extends Expression
    with CodegenFallback {

  // The optimizer runs a projection of local rows by itself, one by one, unless it holds something that cannot be run.
  override def children: Seq[Expression] = arguments :+ CurrentRow
  override def dataType: DataType = function.returns
  override def nullable: Boolean = true
  override def prettyName: String = function.name
  override def sql: String = arguments.map(_.sql).mkString(s"$function(", ", ", ")")
  override def toString: String = arguments.mkString(s"$function(", ", ", ")")
  override def simpleString(maxFields: Int): String = toString

  @transient private lazy val types = arguments.map(_.dataType)
  @transient private lazy val request = Call.request(Seq(function -> types.indices), types)

  /** A batch of one row, for where no more are at hand: in a lambda, or across the sides of an outer join. */
  override def eval(input: InternalRow): Any = Using.Manager { use =>
    val row = InternalRow.fromSeq(arguments.map(_.eval(input)))
    val batch = use(new BatchEncoder(types)).fromRows(Iterator(row)).map(_.bytes(types.indices))
    val answer = WorkerTask.exchange(request, batch, settings).head
    val result = BatchDecoder.decode(Seq(dataType), answer).getRow(0)
    UnsafeProjection.create(Array(dataType))(result).copy().get(0, dataType)
  }.get

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[Expression]): Call =
    copy(arguments = newChildren.init)
}

object Call {
  /** Asks for a column of results for each call, whose arguments are positions among columns of these types. */
  def request(calls: Seq[(UserFunction, Seq[Int])], types: Seq[DataType]): CallFunctions = CallFunctions(
    calls.map { case (function, args) => FunctionCall(function.declaration, args) },
    TableSchema.of(StructType(types.map(StructField("", _)))))
}
