package org.rapidash.discover.sample;

import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.verify.Verifier;

/**
 * How a table repeats all its rows, as after a second load or a join that fans out. Copies agree in
 * every column, which would pass for evidence of any dependency.
 *
 * @param originals the rows less their copies
 * @param step from one original to the next
 */
record Copies(int originals, int step) {
  private static final int MOST_COPIES = 4;
  private static final int TRIED_ROWS = 24;

  /** In fewer columns, rows that agree in all may just be what a dependency makes of them. */
  private static final int FEWEST_COLUMNS = 5;

  static Copies of(Relation table, List<String> names) {
    for (int times = MOST_COPIES; times > 1 && names.size() >= FEWEST_COLUMNS; times--) {
      int originals = table.rows() / times;
      if (table.rows() % times == 0 && originals >= TRIED_ROWS) {
        for (Copies copies : List.of(new Copies(originals, 1), new Copies(originals, times))) {
          if (copies.areIn(table, names)) {
            return copies;
          }
        }
      }
    }
    return new Copies(table.rows(), 1);
  }

  /** Whether some originals differ from each other, and each is equal to its last copy. */
  private boolean areIn(Relation table, List<String> names) {
    int distance = step == 1 ? table.rows() - originals : step - 1;
    int[] rows =
        IntStream.of(draw(TRIED_ROWS)).flatMap(row -> IntStream.of(row, row + distance)).toArray();
    // Too short to need stopping, and a time limit must not end a call before it has a sample.
    Verifier verifier = new Verifier(table.take(rows), NullMode.VALUE, new Execution(1));
    Constraint key = CommonRules.unique(names.stream().limit(Constraint.MAX_PREDICATES).toList());
    return rows.length > 0 && verifier.suspects(key).length == rows.length / 2;
  }

  /** So many of the originals, ascending. */
  int[] draw(int wanted) {
    return IntStream.of(Sampling.rows(originals, wanted)).map(row -> row * step).toArray();
  }

  boolean isOriginal(int row) {
    return row % step == 0 && row / step < originals;
  }
}
