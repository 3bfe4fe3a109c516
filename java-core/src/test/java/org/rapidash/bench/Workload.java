package org.rapidash.bench;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongUnaryOperator;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Relation;
import org.rapidash.table.Scale;
import org.rapidash.table.Validity;

/** Seeded columns in random order, whose relations are known, so every answer is too. */
final class Workload {
  static final int GROUPS = 50;

  static final Constraint KEY = RuleParser.parse("not(s.key == t.key)");
  static final Constraint DEPENDENCY =
      RuleParser.parse("not(s.group == t.group and s.label != t.label)");
  static final Constraint PARENT = RuleParser.parse("not(s.parent == t.key and s.x < t.x)");
  static final Constraint ORDER =
      RuleParser.parse("not(s.group == t.group and s.x < t.x and s.step > t.step)");

  /** These four columns have a constant sum. */
  static final Constraint FOUR_INEQUALITIES =
      RuleParser.parse("not(s.x < t.x and s.b < t.b and s.c < t.c and s.rest < t.rest)");

  /** Broken by the pairs that lie in one group and on one step. */
  static final Constraint TIES =
      RuleParser.parse("not(s.group == t.group and s.x < t.x and s.step >= t.step)");

  private static final int STEP = 1000;
  private static final List<String> NAMES =
      List.of("x", "key", "parent", "group", "label", "step", "b", "c", "rest");

  private final long[] x;
  private final long[][] columns;

  Workload(int rows) {
    SplittableRandom random = new SplittableRandom(1);
    x = new long[rows];
    for (int row = 0; row < rows; row++) {
      int other = random.nextInt(row + 1);
      x[row] = x[other];
      x[other] = row;
    }
    long[] b = random.longs(rows, 0, rows).toArray();
    long[] c = random.longs(rows, 0, rows).toArray();
    long[] rest = new long[rows];
    Arrays.setAll(rest, row -> -x[row] - b[row] - c[row]);
    columns =
        new long[][] {
          x,
          map(Workload::scatter),
          map(value -> scatter(value / 2)),
          map(value -> value % GROUPS),
          map(value -> value % GROUPS / 5),
          map(value -> value / STEP),
          b,
          c,
          rest
        };
  }

  private static long scatter(long value) {
    return value * 0x9e3779b97f4a7c15L;
  }

  private long[] map(LongUnaryOperator function) {
    return Arrays.stream(x).map(function).toArray();
  }

  long[] column(String name) {
    return columns[NAMES.indexOf(name)];
  }

  /** A table that has no codes or partitions yet. */
  Relation newTable() {
    ColumnType type = new ColumnType(Family.NUMBER, "int64");
    return Relation.of(
        x.length,
        NAMES,
        name ->
            KeyColumn.of(
                type, Scale.INTEGER, x.length, KeyReader.of(column(name)), Validity.COMPLETE));
  }

  /** The violations of {@link #TIES}. */
  long ties() {
    int[][] seen = new int[x.length / STEP + 1][GROUPS];
    long pairs = 0;
    for (int value = 0; value < x.length; value++) {
      pairs += seen[value / STEP][value % GROUPS]++;
    }
    return pairs;
  }
}
