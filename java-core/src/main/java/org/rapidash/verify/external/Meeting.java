package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.rapidash.support.Bitmap;
import org.rapidash.verify.plan.Plan;

/**
 * Rows that are in memory together, and the pairs among them that are to be judged here. Every pair
 * of the table belongs to at most one meeting.
 *
 * @param ids each row's position. They ascend among the rows for s, and among those for t.
 * @param isWhole whether every violation among the rows belongs here, so that screens may be used
 */
@SuppressWarnings("ArrayRecordComponent")
record Meeting(Plan plan, int[] ids, boolean isWhole) {
  /** The ids of some of the rows. */
  IntStream idsOf(Bitmap rows) {
    return Arrays.stream(rows.toArray()).map(row -> ids[row]);
  }

  /** The ids of the rows with a count above zero. */
  IntStream idsCounted(int[] counts) {
    return IntStream.range(0, counts.length).filter(row -> counts[row] > 0).map(row -> ids[row]);
  }

  /** The rows whose ids pass a test. */
  Bitmap rowsWhere(IntPredicate test) {
    Bitmap rows = new Bitmap(plan.rows());
    for (int row = 0; row < plan.rows(); row++) {
      if (test.test(ids[row])) {
        rows.set(row);
      }
    }
    return rows;
  }

  /** The plan for the rows whose ids pass a test. */
  Plan among(IntPredicate test) {
    Bitmap rows = rowsWhere(test);
    return plan.restrict(rows, rows);
  }
}
