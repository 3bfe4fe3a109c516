package org.rapidash.verify.external;

import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.verify.eval.Evaluator;

/** A table as the input of a spill, a slice at a time. */
record TableInput(Inquiry inquiry, Relation table) implements Spill.Input {
  @Override
  public long rows() {
    return table.rows();
  }

  @Override
  public int chunks() {
    return Execution.tasks(table.rows(), inquiry.sliceRows());
  }

  @Override
  public void load(int chunk, RowBuffer out) {
    int from = chunk * inquiry.sliceRows();
    out.addAll(table.slice(from, Math.min(inquiry.sliceRows(), table.rows() - from)), from);
    assignRoles(out);
  }

  @Override
  public void sample(int wanted, RowBuffer out) {
    out.add(table, 0, Sampling.rows(table.rows(), wanted));
    assignRoles(out);
  }

  private void assignRoles(RowBuffer rows) {
    Evaluator evaluator = inquiry.evaluator(rows.table());
    rows.restrict(RowBuffer.AS_S, inquiry.candidates(evaluator, Side.S));
    rows.restrict(RowBuffer.AS_T, inquiry.candidates(evaluator, Side.T));
  }
}
