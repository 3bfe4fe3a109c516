package org.rapidash.verify.external;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.Relation;
import org.rapidash.verify.plan.Plan;

/**
 * Shows a {@link Visitor} the pairs of a new row and an old one. The new rows are indexed, and the
 * old ones stream past them once. Those that the index lets through wait in a bounded buffer beside
 * a copy of the new rows, and meet them whenever that is full.
 *
 * <p>New rows that do not fit in memory are taken in batches, each with a pass of its own.
 */
record Crossing(Inquiry inquiry, Relation old, Relation recent) {
  /** A meeting with fewer old rows spends its time on setting up. */
  private static final int WAITING_ROWS = 1 << 17;

  /** Work on one batch of the new rows. */
  interface Batch {
    void run(RowBuffer rows, NewRows index, DoubleConsumer progress);
  }

  /** The index takes about as much memory as a meeting. */
  int batchRows() {
    return inquiry.blockRows() / 2;
  }

  void forEachBatch(DoubleConsumer progress, BooleanSupplier isDone, Batch batch) {
    for (int from = 0, to; from < recent.rows() && !isDone.getAsBoolean(); from = to) {
      to = Execution.end(from, batchRows(), recent.rows());
      RowBuffer rows = new RowBuffer(recent, inquiry.rule());
      rows.addAll(recent.slice(from, to - from), from);
      double all = recent.rows();
      batch.run(
          rows, new NewRows(inquiry, rows.table()), Inquiry.stage(progress, from / all, to / all));
    }
  }

  int slices() {
    return Execution.tasks(old.rows(), inquiry.sliceRows());
  }

  Relation slice(int index) {
    int from = index * inquiry.sliceRows();
    return old.slice(from, Math.min(inquiry.sliceRows(), old.rows() - from));
  }

  int firstId(int slice) {
    return slice * inquiry.sliceRows() - old.rows();
  }

  void visit(Visitor visitor, DoubleConsumer progress) {
    forEachBatch(
        progress, visitor::isDone, (rows, index, done) -> stream(rows, index, visitor, done));
  }

  private void stream(RowBuffer batch, NewRows index, Visitor visitor, DoubleConsumer progress) {
    List<Waiting> left =
        inquiry.forEach(
            index.groups() == 0 ? 0 : slices(),
            () -> new Waiting(this, batch, visitor),
            (waiting, task) -> {
              Relation slice = slice((int) task);
              waiting.add(slice, firstId((int) task), index.possiblePartners(slice));
              progress.accept((task + 1.0) / slices());
              return !visitor.isDone();
            });
    inquiry.execution().forEach(left.size(), worker -> left.get(worker).meet());
  }

  /** One worker's copy of the new rows, and then the old ones that have yet to meet them. */
  private static final class Waiting {
    private final Inquiry inquiry;
    private final RowBuffer batch;
    private final RowBuffer rows;
    private final Visitor visitor;
    private final int capacity;

    /** It starts small, so that a witness is found early. */
    private int due = 1;

    Waiting(Crossing crossing, RowBuffer batch, Visitor visitor) {
      this.batch = batch;
      this.visitor = visitor;
      inquiry = crossing.inquiry();
      rows = new RowBuffer(crossing.recent(), inquiry.rule());
      int worthwhile = Math.max(2 * batch.size(), inquiry.execution().threshold(WAITING_ROWS));
      capacity = Math.min(crossing.batchRows(), worthwhile);
    }

    void add(Relation slice, int firstId, int[] partners) {
      if (partners.length == 0) {
        return;
      }
      if (rows.size() == 0) {
        rows.add(batch, IntList.range(batch.size()));
      }
      rows.add(slice, firstId, partners);
      if (rows.size() - batch.size() >= due) {
        due = (int) Math.min(capacity, 16L * (rows.size() - batch.size()));
        meet();
      }
    }

    void meet() {
      if (rows.size() <= batch.size() || visitor.isDone()) {
        return;
      }
      Plan plan = inquiry.plan(rows.table());
      Bitmap recent = Bitmap.of(rows.size(), IntList.range(batch.size()));
      Bitmap old = recent.complement();
      visitor.meet(new Meeting(plan.restrict(old, recent), rows.ids, false));
      if (!visitor.isDone()) {
        visitor.meet(new Meeting(plan.restrict(recent, old), rows.ids, false));
      }
      rows.truncate(batch.size());
    }
  }
}
