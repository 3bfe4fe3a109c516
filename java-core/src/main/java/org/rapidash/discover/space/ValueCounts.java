package org.rapidash.discover.space;

import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.Column;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;

/** A column's distinct values, in the order of their first rows, and how many rows have each. */
public final class ValueCounts {
  final Column values;
  final int[] counts;

  /** Missing is one of the values, unless it is skipped. */
  public ValueCounts(Relation table, String name, NullMode nulls, Execution execution) {
    Column column = table.column(name);
    Bitmap firsts =
        nulls == NullMode.SKIP
            ? column.missing(execution).toBitmap(table.rows()).complement()
            : Bitmap.full(table.rows());
    Partition groups =
        table.partitions(nulls).of(List.of(table.operands(name, name, execution)), execution);
    for (int group = 0; group < groups.groups(); group++) {
      for (int i = groups.start(group) + 1; i < groups.start(group + 1); i++) {
        firsts.clear(groups.entries()[i]);
      }
    }
    execution.check();
    int[] rows = firsts.toArray();
    values = column.take(rows);
    counts = new int[rows.length];
    Arrays.fill(counts, 1);
    for (int group = 0; group < groups.groups(); group++) {
      int start = groups.start(group);
      counts[Arrays.binarySearch(rows, groups.entries()[start])] = groups.start(group + 1) - start;
    }
  }
}
