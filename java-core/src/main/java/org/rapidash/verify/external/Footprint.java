package org.rapidash.verify.external;

import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.rapidash.constraint.Analysis;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Failure;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.table.Slices;

/**
 * Says beforehand how much heap some work can take, from the rule's shape and the columns' types.
 * The figures are those of the kernels' arrays where the table is one group.
 */
public final class Footprint {
  /** The partition, and the counts and marks that a report keeps for each row. */
  private static final int ROW_BYTES = 16;

  /** An operand's codes, with the dictionary or the range behind them. */
  private static final int OPERAND_BYTES = 12;

  /** What encoding text takes beside that. */
  private static final int TEXT_BYTES = 32;

  /** Building a partition, which is over before a kernel starts. */
  private static final int PARTITIONING_BYTES = 24;

  /** A kernel's lists of positions, its sorts and its counts. */
  private static final int KERNEL_BYTES = 52;

  /** A screen's entries, which take the place of the partition and the kernel. */
  private static final int SCREEN_BYTES = 20;

  /** A growing array of text is held beside its successor, which is twice as long. */
  static final long TEXT_COPIES = 3;

  /** Ranking one entry of a dictionary. */
  private static final int ENTRY_BYTES = 48;

  /** No rule takes this much for a row, so smaller tables need no estimate. */
  private static final int AMPLE_ROW_BYTES = 1 << 13;

  /** A search cannot get by with less for a row, and one byte for each of its cells. */
  private static final int LEAST_SEARCH_BYTES = 24;

  private static final int SEARCH_BYTES = 128;
  private static final int SEARCH_CELL_BYTES = 12;
  private static final int SAMPLED_VALUES = 1 << 10;

  private Footprint() {}

  /** Whether the kernels can have the whole table at once. A rule with an unknown column can. */
  static boolean fits(Relation table, Constraint rule, Budget budget) {
    if ((long) table.rows() * AMPLE_ROW_BYTES <= budget.bytes()
        || !rule.columns().stream().allMatch(table::has)) {
      return true;
    }
    long dictionaries = 0;
    for (String name : rule.columns()) {
      if (table.column(name) instanceof CategoryColumn category) {
        dictionaries += (long) ENTRY_BYTES * category.dictionary().rows();
      }
    }
    return table.rows() * kernelRowBytes(table, rule) + dictionaries <= budget.bytes();
  }

  /** For a row rule that is its bitmaps. */
  static long kernelRowBytes(Relation table, Constraint rule) {
    long bitmaps = 1L + rule.columns().size() / 2;
    if (rule.isRowRule()) {
      return bitmaps;
    }
    long keys = 0;
    for (Join join : rule.analysis().joins()) {
      keys += join.isEquality() ? 0 : (long) Long.BYTES * operands(join).size();
    }
    long kernel = keys == 0 ? PARTITIONING_BYTES : KERNEL_BYTES + keys;
    return bitmaps + ROW_BYTES + codeRowBytes(table, rule) + kernel;
  }

  static long screenRowBytes(Relation table, Constraint rule) {
    return SCREEN_BYTES + codeRowBytes(table, rule);
  }

  private static long codeRowBytes(Relation table, Constraint rule) {
    long bytes = 0;
    for (Join join : rule.analysis().joins()) {
      for (Operand operand : operands(join)) {
        boolean isText =
            operand.cells().stream()
                .anyMatch(cell -> table.column(cell.column()) instanceof BytesColumn);
        bytes += OPERAND_BYTES + (isText ? TEXT_BYTES : 0);
      }
    }
    return bytes;
  }

  private static List<Operand> operands(Join join) {
    return join.s().equals(join.t()) ? List.of(join.s()) : List.of(join.s(), join.t());
  }

  /** The bitmaps that binding a rule to the whole table keeps: for filters and missing values. */
  static long planBytes(Relation table, Constraint rule) {
    Analysis analysis = rule.analysis();
    long bitmaps = (long) analysis.sFilters().size() + analysis.tFilters().size();
    for (String name : rule.columns()) {
      bitmaps += table.column(name).mayHaveMissing() ? 2 : 0;
    }
    return bitmaps == 0 ? 0 : (bitmaps + 4) * (table.rows() / Byte.SIZE);
  }

  /** A row in a {@link RowBuffer}. */
  static long storedRowBytes(Relation table, Constraint rule) {
    long bytes = Integer.BYTES + 1;
    for (String name : rule.columns()) {
      bytes += Long.BYTES + 1;
      if (table.column(name) instanceof BytesColumn text) {
        int[] rows = Sampling.rows(text.rows(), SAMPLED_VALUES);
        Slices value = new Slices();
        long sum = 0;
        for (int row : rows) {
          sum += text.read(row, 1, value).end();
        }
        bytes += TEXT_COPIES * sum / Math.max(1, rows.length);
      }
    }
    return bytes;
  }

  /** Refuses at once a search of these columns, named by its call, that cannot fit in the heap. */
  public static void requireRoom(String call, Relation table, List<String> columns) {
    requireRoom(call, table.rows(), columns.size());
  }

  /** The same for a client that has yet to read the rows. */
  public static void requireRoom(String call, long rows, int columns) {
    requireRoom(call, rows, columns, Runtime.getRuntime().maxMemory());
  }

  static void requireRoom(String call, long rows, int columns, long heap) {
    if (rows * (LEAST_SEARCH_BYTES + columns) > heap) {
      throw shortage(call + " would run", rows, columns, heap);
    }
  }

  /** Refuses or runs a search. What it needs depends on the values, so it may yet run short. */
  public static <T> T withRoom(
      String call, Relation table, List<String> columns, Supplier<T> search) {
    requireRoom(call, table, columns);
    try {
      return search.get();
    } catch (OutOfMemoryError late) {
      throw shortage(call + " ran", table.rows(), columns.size(), Runtime.getRuntime().maxMemory());
    }
  }

  private static Failure shortage(String subject, long rows, int columns, long heap) {
    long enough = Budget.heapFor(rows * (SEARCH_BYTES + (long) SEARCH_CELL_BYTES * columns));
    if (enough <= heap) {
      // The rows are not the cause: the candidates are, or other tables.
      return Failure.of(new OutOfMemoryError());
    }
    long megabytes = (enough >> 20) + 1;
    String amount = megabytes < 4096 ? megabytes + "m" : (megabytes >> 10) + 1 + "g";
    return new Failure(
        Failure.Kind.ENGINE,
        String.format(
            Locale.ROOT,
            "%s out of memory: %,d rows of %,d column%s do not fit in the engine's %,d MB."
                + " rapidash.configure(memory=\"%s\") would do (-Xmx%s in Java). Or find rules on a"
                + " sample, and check them on the whole table, which needs no more memory.",
            subject,
            rows,
            columns,
            columns == 1 ? "" : "s",
            heap >> 20,
            amount,
            amount));
  }
}
