package org.rapidash.discover.space;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/** The columns that take part in a search, none of which is empty. */
public final class SearchColumns {
  private final Relation table;
  private final List<String> names;
  private final Set<String> unordered;

  public SearchColumns(Relation table, List<String> names, Collection<String> unordered) {
    this.table = table;
    this.names = List.copyOf(names);
    this.unordered = Set.copyOf(unordered);
  }

  public List<String> names() {
    return names;
  }

  public boolean isOrdered(String name) {
    return table.column(name).isOrdered() && !unordered.contains(name);
  }

  /** The pairs of one column with each later column of its family. */
  public List<ColumnPair> pairsFrom(int index, Execution execution) {
    String first = names.get(index);
    List<ColumnPair> pairs = new ArrayList<>();
    for (String second : names.subList(index + 1, names.size())) {
      if (Operands.comparable(table.column(first), table.column(second))) {
        boolean ordered =
            isOrdered(first)
                && isOrdered(second)
                && Operands.shareOrder(table.column(first), table.column(second), execution);
        pairs.add(new ColumnPair(first, second, ordered));
      }
    }
    return pairs;
  }
}
