package org.rapidash.table;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * The only order of categories that agrees with each of several dictionaries, by a topological sort
 * that never has a choice.
 *
 * @param entries for each rank, an entry that has its value
 * @param ranks for each entry, its rank, or 0 if it is missing
 */
@SuppressWarnings("ArrayRecordComponent")
record CommonOrder(int[] entries, int[] ranks) {
  static final String CONFLICT =
      "is an ordered categorical whose batches do not agree on one order;"
          + " give them the same categories";

  private static final int NONE = -1;

  /** {@code all} has the entries of the dictionaries end to end. */
  static Optional<CommonOrder> of(List<Column> dictionaries, Column all) {
    int[] values = valueIds(all);
    int count = Arrays.stream(values).max().orElse(NONE) + 1;
    // An entry is an edge from the value before it in its dictionary to its own.
    int[] firstEdge = filled(count);
    int[] nextEdge = new int[values.length];
    int[] edgesInto = new int[count];
    int[] lastEntry = filled(count);
    int entry = 0;
    for (Column dictionary : dictionaries) {
      for (int start = entry, before = NONE; entry < start + dictionary.rows(); entry++) {
        int value = values[entry];
        if (value != NONE && lastEntry[value] < start) {
          lastEntry[value] = entry;
          if (before != NONE) {
            nextEdge[entry] = firstEdge[before];
            firstEdge[before] = entry;
            edgesInto[value]++;
          }
          before = value;
        }
      }
    }
    IntList order = new IntList();
    for (int value = 0; value < count; value++) {
      if (edgesInto[value] == 0) {
        order.add(value);
      }
    }
    int[] rankOfValue = new int[count];
    int[] entries = new int[count];
    for (int rank = 0; rank < count; rank++) {
      if (order.size() != rank + 1) {
        return Optional.empty();
      }
      int value = order.get(rank);
      rankOfValue[value] = rank;
      entries[rank] = lastEntry[value];
      for (int edge = firstEdge[value]; edge != NONE; edge = nextEdge[edge]) {
        if (--edgesInto[values[edge]] == 0) {
          order.add(values[edge]);
        }
      }
    }
    Arrays.setAll(values, index -> values[index] == NONE ? 0 : rankOfValue[values[index]]);
    return Optional.of(new CommonOrder(entries, values));
  }

  /** Equal values get one number, counted from zero. */
  private static int[] valueIds(Column all) {
    Execution execution = new Execution(1);
    Codes codes = Encoder.encode(Operands.of(all, execution), false, execution).s();
    LongDictionary seen = new LongDictionary();
    int[] ids = new int[all.rows()];
    Arrays.setAll(ids, i -> codes.key(i) == codes.missingCode() ? NONE : seen.idOf(codes.key(i)));
    return ids;
  }

  private static int[] filled(int size) {
    int[] array = new int[size];
    Arrays.fill(array, NONE);
    return array;
  }
}
