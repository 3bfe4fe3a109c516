package org.rapidash.verify.external;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.OrderedColumns;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.table.CommonType;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;

/**
 * The old rows that a table of new ones is checked against. Both are seen in types that they share,
 * and as one table with the old rows first, as far as {@code #row} can tell.
 *
 * <p>An old row's id counts back from the end of the rows that are here. Its position counts back
 * from the end of the whole history, of which the client may have left out runs that cannot matter.
 */
public final class History {
  private final Relation given;
  private final Relation data;

  /** For each run that is here, its first row, and how many were left out before it. */
  private final int[] runStarts;

  private final long[] skippedBefore;
  private final Execution execution;
  private final Map<String, CommonType> columns = new ConcurrentHashMap<>();
  private final Relation old;
  private final Relation recent;
  private final Relation own;

  /** {@code skipped} has, for each run left out, its position in the history and its length. */
  public History(Relation given, List<Long> skipped, Relation data, Execution execution) {
    this.given = given;
    this.data = data;
    this.execution = execution;
    runStarts = new int[skipped.size() / 2 + 1];
    skippedBefore = new long[runStarts.length];
    for (int run = 1; run < runStarts.length; run++) {
      runStarts[run] = (int) (skipped.get(2 * run - 2) - skippedBefore[run - 1]);
      skippedBefore[run] = skippedBefore[run - 1] + skipped.get(2 * run - 1);
    }
    if (length() + data.rows() > Relation.MAX_ROWS) {
      throw Failure.limit(
          "The new and old rows are more than 2,000,000,000. Check against one part of the old rows"
              + " at a time.");
    }
    old = given.with(given.rows(), name -> common(name).old());
    recent = data.with(data.rows(), name -> common(name).recent());
    own =
        data.with(data.rows(), name -> isPosition(name) ? recent.column(name) : data.column(name));
  }

  private static boolean isPosition(String name) {
    return name.equals(Operand.ROW_POSITION);
  }

  private long length() {
    return given.rows() + skippedBefore[runStarts.length - 1];
  }

  Relation old() {
    return old;
  }

  /** The new rows in the shared types. */
  Relation recent() {
    return recent;
  }

  /** The new rows in their own types, for rules that read no other row. */
  Relation own() {
    return own;
  }

  /** What users are told for the row with an id. */
  int position(int id) {
    return id >= 0 ? id : (int) (rowNumber(given.rows() + id) - length());
  }

  private long rowNumber(int row) {
    int low = 0;
    for (int high = runStarts.length; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (runStarts[middle] <= row) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return row + skippedBefore[low];
  }

  private CommonType common(String name) {
    return columns.computeIfAbsent(
        name,
        any -> {
          if (isPosition(name)) {
            long length = length();
            return new CommonType(
                KeyColumn.positions(given.rows(), row -> rowNumber((int) row)),
                KeyColumn.positions(data.rows(), row -> length + row),
                true);
          }
          if (!given.has(name)) {
            throw Failure.constraint(
                "the old rows (against) have no column '" + name + "', which the new ones have.");
          }
          return CommonType.of(name, given.column(name), data.column(name), execution);
        });
  }

  /** Fails with a message for users unless both tables have the rule's columns, in shared types. */
  void require(Constraint rule) {
    new Evaluator(data, NullMode.SKIP, execution).requireColumns(rule);
    rule.columns().forEach(this::common);
    for (String name : OrderedColumns.of(rule)) {
      if (!common(name).keepsOrder()) {
        throw Failure.constraint(
            "column '"
                + name
                + "' is not ordered alike in the new rows and the old ones (against). To order it,"
                + " give both the same ordered categories.");
      }
    }
  }
}
