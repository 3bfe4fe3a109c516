package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.table.Slices;
import org.rapidash.verify.eval.Evaluator;

/**
 * A table as the input of a spill, a slice at a time.
 *
 * <p>Sizes are planned from the mean length of a sample of the text. So one pass measures the text
 * in each window of rows, and where it is longer than planned, a row weighs as much as several.
 * Chunks there are shorter, and the sample is denser, which gives those rows more blocks.
 */
final class TableInput implements Spill.Input {
  private final Inquiry inquiry;
  private final Relation table;
  private final int windowRows;

  /** The weight before each window, and then that of all. */
  private final long[] weights;

  /** The first row of each chunk, and then the number of rows. */
  private final int[] starts;

  TableInput(Inquiry inquiry, Relation table) {
    this.inquiry = inquiry;
    this.table = table;
    List<BytesColumn> texts =
        inquiry.rule().columns().stream()
            .map(table::column)
            .filter(BytesColumn.class::isInstance)
            .map(BytesColumn.class::cast)
            .toList();
    int sliceRows = inquiry.sliceRows();
    windowRows = texts.isEmpty() ? sliceRows : Math.min(sliceRows, KeyReader.BLOCK);
    weights = new long[Execution.tasks(table.rows(), windowRows) + 1];
    weigh(texts);
    IntList cuts = new IntList();
    for (int window = 0, first = 0; window < weights.length - 1; window++) {
      if (window == 0 || weights[window + 1] - weights[first] > sliceRows) {
        first = window;
        cuts.add(window * windowRows);
      }
    }
    cuts.add(table.rows());
    starts = cuts.toArray();
  }

  private void weigh(List<BytesColumn> texts) {
    long kernelBytes = Footprint.kernelRowBytes(table, inquiry.rule());
    long plannedBytes = kernelBytes + Footprint.storedRowBytes(table, inquiry.rule());
    inquiry.forEach(
        weights.length - 1,
        Slices::new,
        (values, task) -> {
          int window = (int) task;
          int rows = rowsIn(window);
          long bytes = rows * kernelBytes;
          for (BytesColumn text : texts) {
            bytes += Footprint.TEXT_COPIES * text.read(window * windowRows, rows, values).end();
          }
          weights[window + 1] = Math.max(rows, bytes / plannedBytes);
          return true;
        });
    for (int window = 1; window < weights.length; window++) {
      weights[window] += weights[window - 1];
    }
  }

  private int rowsIn(int window) {
    return Math.min(windowRows, table.rows() - window * windowRows);
  }

  @Override
  public long rows() {
    return weights[weights.length - 1];
  }

  @Override
  public int chunks() {
    return starts.length - 1;
  }

  @Override
  public void load(int chunk, RowBuffer out) {
    out.addAll(table.slice(starts[chunk], starts[chunk + 1] - starts[chunk]), starts[chunk]);
    assignRoles(out);
  }

  /** One row at random from each of so many equal parts of the weight. */
  @Override
  public void sample(int wanted, RowBuffer out) {
    SplittableRandom random = Sampling.random();
    int[] rows = new int[(int) Math.min(wanted, rows())];
    for (int part = 0, window = 0; part < rows.length; part++) {
      long place = random.nextLong(rows() * part / rows.length, rows() * (part + 1) / rows.length);
      while (weights[window + 1] <= place) {
        window++;
      }
      long weight = weights[window + 1] - weights[window];
      rows[part] =
          window * windowRows + (int) ((place - weights[window]) * rowsIn(window) / weight);
    }
    out.add(table, 0, Arrays.stream(rows).distinct().toArray());
    assignRoles(out);
  }

  private void assignRoles(RowBuffer rows) {
    Evaluator evaluator = inquiry.evaluator(rows.table());
    rows.restrict(RowBuffer.AS_S, inquiry.candidates(evaluator, Side.S));
    rows.restrict(RowBuffer.AS_T, inquiry.candidates(evaluator, Side.T));
  }
}
