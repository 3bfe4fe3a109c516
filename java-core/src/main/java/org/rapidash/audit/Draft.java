package org.rapidash.audit;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.sample.Feature;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.support.RowSet;
import org.rapidash.table.Column;
import org.rapidash.table.Relation;

/**
 * A table with the cells that are surely wrong put right, or else blanked out. Rules say nothing of
 * a row in which they would read such a void cell.
 */
final class Draft {
  final NullMode nulls;
  final Execution execution;

  /** The first so many rows are old ones. They bear witness, and are never wrong. */
  final int oldRows;

  private final Relation table;
  private final Map<String, Domain> domains = new HashMap<>();
  private final Map<String, int[]> changedCodes = new HashMap<>();
  private final Map<String, Bitmap> voids = new HashMap<>();
  private Relation current;

  Draft(Relation table, List<String> names, int oldRows, NullMode nulls, Execution execution) {
    this.table = table;
    this.oldRows = oldRows;
    this.nulls = nulls;
    this.execution = execution;
    current = table;
    execution
        .flatMap(names, name -> List.of(new Feature(name, table.column(name), execution)))
        .forEach(feature -> domains.put(feature.name(), new Domain(feature, execution)));
  }

  int rows() {
    return table.rows();
  }

  Domain domain(String name) {
    return domains.get(name);
  }

  /** Each row's code as it stands. */
  int[] codes(String name) {
    return changedCodes.getOrDefault(name, domain(name).feature.codes());
  }

  Relation relation() {
    return current;
  }

  /** The rows that have no void cell in these columns. */
  RowSet intact(List<String> names) {
    RowSet rows = RowSet.ALL;
    for (String name : names) {
      rows = voids.containsKey(name) ? rows.and(voids.get(name).complement()) : rows;
    }
    return rows;
  }

  void settle(List<WrongCell> cells) {
    for (WrongCell cell : cells) {
      String name = cell.column();
      int code = cell.suggestion().map(Value::code).orElse(Value.NEW);
      if (code == Value.NEW) {
        voids.computeIfAbsent(name, key -> new Bitmap(rows())).set(cell.row());
      } else {
        changedCodes.computeIfAbsent(name, key -> codes(name).clone())[cell.row()] = code;
      }
    }
    current = table.with(rows(), this::column);
  }

  private Column column(String name) {
    if (!changedCodes.containsKey(name)) {
      return table.column(name);
    }
    int[] codes = codes(name);
    int[] sources = IntList.range(rows());
    Feature feature = domain(name).feature;
    Arrays.setAll(
        sources, row -> codes[row] == feature.codes()[row] ? row : feature.firstRow(codes[row]));
    return table.column(name).take(sources);
  }
}
