package org.rapidash.table;

import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Encodes byte strings that seldom repeat. Rows are sorted by fingerprint, and only those that
 * share one have their bytes compared. A value's code is the first row that holds it. It needs 16
 * bytes a row beside the codes.
 */
final class FingerprintEncoder {
  private FingerprintEncoder() {}

  static Codes encode(BytesColumn column, boolean ordered, Execution execution) {
    int[] ids = firstRows(column, execution);
    int size = ordered ? rank(column, ids, execution) : ids.length;
    KeyReader reader =
        (from, count, out) -> {
          for (int i = 0; i < count; i++) {
            out[i] = ids[from + i];
          }
        };
    Codes codes = Codes.dense(ids.length, size);
    return Encoder.fill(codes, reader, 0, column.missing(execution), execution);
  }

  private static int[] firstRows(BytesColumn column, Execution execution) {
    int[] firstRows = IntList.range(column.rows());
    Scatter scatter =
        new Scatter(
            execution,
            column.rows(),
            Entries.Layout.VALUES,
            () -> {
              KeyReader fingerprints = column.fingerprints();
              return (from, count, block) -> {
                fingerprints.read(from, count, block.keys);
                System.arraycopy(firstRows, from, block.values, 0, count);
              };
            });
    scatter.forEachSorted(
        (bucket, sorted) -> {
          Slices distinct = new Slices();
          Slices value = new Slices();
          for (int from = 0, to; from < sorted.size; from = to) {
            to = sorted.runEnd(from);
            if (to - from > 1) {
              execution.check();
              match(column, sorted.values, from, to, firstRows, distinct.clear(), value);
            }
          }
        });
    return firstRows;
  }

  /** Points each of some rows to the first with the same bytes. Reorders the rows. */
  static void match(
      BytesColumn column,
      int[] rows,
      int from,
      int to,
      int[] firstRows,
      Slices distinct,
      Slices value) {
    for (int i = from; i < to; i++) {
      column.read(rows[i], 1, value);
      int known = 0;
      while (known < distinct.size() && !distinct.same(known, value, 0)) {
        known++;
      }
      if (known == distinct.size()) {
        distinct.add(value, 0);
        rows[from + known] = rows[i];
      }
      firstRows[rows[i]] = rows[from + known];
    }
  }

  /** Replaces each first row by the rank of its value, and returns the number of values. */
  private static int rank(BytesColumn column, int[] ids, Execution execution) {
    IntList distinct = new IntList();
    for (int row = 0; row < ids.length; row++) {
      if (ids[row] == row) {
        distinct.add(row);
      }
    }
    int[] ranks = BytesOrder.ranks(column.take(distinct.toArray()), execution);
    for (int row = 0, next = 0; row < ids.length; row++) {
      ids[row] = ids[row] == row ? ranks[next++] : ids[ids[row]];
    }
    return ranks.length;
  }
}
