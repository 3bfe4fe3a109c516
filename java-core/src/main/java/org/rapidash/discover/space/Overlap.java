package org.rapidash.discover.space;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.Column;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/** Finds the pairs of columns that share enough distinct values to be compared with each other. */
public final class Overlap {
  private static final int PERCENT_SHARED = 30;

  private Overlap() {}

  public static List<ColumnPair> pairs(Relation table, SearchColumns columns, Execution execution) {
    Map<String, ValueCounts> distinct = new HashMap<>();
    List<ColumnPair> crossed = new ArrayList<>();
    for (int index = 0; index < columns.names().size(); index++) {
      List<ColumnPair> pairs = columns.pairsFrom(index, execution);
      for (ColumnPair pair : pairs) {
        for (String name : List.of(pair.first(), pair.second())) {
          distinct.computeIfAbsent(
              name, key -> new ValueCounts(table, name, NullMode.SKIP, execution));
        }
      }
      boolean[] overlaps = new boolean[pairs.size()];
      execution.forEach(
          pairs.size(),
          i -> {
            Column first = distinct.get(pairs.get(i).first()).values;
            Column second = distinct.get(pairs.get(i).second()).values;
            long shared =
                CrossOutcomes.of(
                        Operands.of(first, second, execution), false, RowSet.ALL, execution)
                    .count(1 << Comparison.EQUAL);
            overlaps[i] =
                100 * shared >= (long) PERCENT_SHARED * Math.min(first.rows(), second.rows());
          });
      for (int i = 0; i < overlaps.length; i++) {
        if (overlaps[i]) {
          crossed.add(pairs.get(i));
        }
      }
    }
    return crossed;
  }
}
