package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ObjIntConsumer;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/**
 * Presents an expression as a column, so that kernels need not know about expressions.
 *
 * <p>It is a view, which computes what is read and keeps no values. One pass beforehand finds the
 * missing rows, and whether exact values all fit a key.
 */
final class DerivedColumn {
  private final Expression<?> expression;
  private final Scan scan;

  /** Frames that no thread is using. A reader is not told which thread calls it. */
  private final Queue<Frame> idle = new ConcurrentLinkedQueue<>();

  private DerivedColumn(Expression<?> expression, Scan scan) {
    this.expression = expression;
    this.scan = scan;
  }

  static Column of(Expression<?> expression, int rows, Execution execution) {
    Scan scan = new Scan(rows, execution);
    Bitmap missing = new Bitmap(rows);
    AtomicBoolean isWide = new AtomicBoolean();
    scan.forEachBlock(
        frame -> {
          Vector block = frame.get(expression);
          Scan.store(frame, block.missing.words(), missing);
          if (block instanceof Exacts numbers && numbers.isWide()) {
            isWide.set(true);
          }
        });
    Validity validity = Validity.of(missing);
    DerivedColumn view = new DerivedColumn(expression, scan);
    if (expression instanceof Expression.Textual || isWide.get()) {
      return new BytesColumn(expression.type, rows, view::appendBytes, validity);
    }
    Scale scale =
        expression instanceof Expression.Exact exact ? Scale.steps(exact.unit) : Scale.DOUBLE;
    return new KeyColumn(expression.type, scale, rows, view::readKeys, validity);
  }

  private void readKeys(int from, int count, long[] out) {
    forEachBlock(
        from,
        count,
        (block, done) -> {
          if (block instanceof Exacts numbers) {
            assert !numbers.isWide();
            System.arraycopy(numbers.steps, 0, out, done, block.count);
          } else {
            double[] values = ((Vector.Doubles) block).values;
            for (int i = 0; i < block.count; i++) {
              out[done + i] = Scale.keyOf(values[i]);
            }
          }
        });
  }

  private void appendBytes(int from, int count, Slices out) {
    forEachBlock(
        from,
        count,
        (block, done) -> {
          if (block instanceof Exacts numbers) {
            for (int i = 0; i < block.count; i++) {
              out.add(NumberBytes.of(block.missing.get(i) ? BigDecimal.ZERO : numbers.value(i)));
            }
          } else {
            out.addAll(((Vector.Texts) block).values);
          }
        });
  }

  private void forEachBlock(int from, int count, ObjIntConsumer<Vector> visit) {
    Frame frame = idle.poll();
    frame = frame != null ? frame : scan.newFrame();
    for (int done = 0; done < count; done += frame.count) {
      frame.moveTo(from + done, from + count);
      visit.accept(frame.get(expression), done);
    }
    idle.add(frame);
  }
}
