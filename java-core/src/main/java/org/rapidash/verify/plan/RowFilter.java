package org.rapidash.verify.plan;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.RuleText;
import org.rapidash.sort.Entries;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.RowSet;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Slices;

/** Finds the rows that satisfy a one-row predicate, in one pass over the values, with no codes. */
final class RowFilter {
  /** Writes how each row's left operand compares with its right one: -1, 0 or 1. */
  private interface Orders {
    void read(int from, int count, long[] out);
  }

  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private final boolean firstSuffices;

  /** If the {@code firstSuffices}, a pass may stop once it has found a row. */
  RowFilter(Relation table, NullMode nulls, Execution execution, boolean firstSuffices) {
    this.firstSuffices = firstSuffices;
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
  }

  static String describe(String name, Column column) {
    return "'" + name + "' (" + column.type().label() + ")";
  }

  /** Compares two columns within each row. */
  Bitmap compare(Operands operands, Operator operator) {
    return firstSuffices
        ? scan(operands, operator)
        : table.selection(
            List.of(operands, operator, nulls), execution, () -> scan(operands, operator));
  }

  private Bitmap scan(Operands operands, Operator operator) {
    Column left = operands.s();
    Column right = operands.t();
    Supplier<Orders> orders =
        left instanceof KeyColumn keys
            ? () -> keyOrders(keys, (KeyColumn) right)
            : () -> bytesOrders((BytesColumn) left, (BytesColumn) right);
    return select(left.rows(), orders, operator, left.missing(execution), right.missing(execution));
  }

  /** Compares a column with a constant. */
  Bitmap test(String name, Operator operator, Operand constant) {
    Column column = table.column(name);
    String described = describe(name, column);
    if (column instanceof CategoryColumn category) {
      return category.isOrdered() && operator.isInequality()
          ? testDeclaredOrder(category, described, operator, constant)
          : test(category.decoded(execution), described, operator, constant);
    }
    return test(column, described, operator, constant);
  }

  private Bitmap test(Column column, String described, Operator operator, Operand operand) {
    Supplier<Orders> orders;
    if (column.type().family() == Family.NULL) {
      orders = () -> keyOrders((KeyColumn) column, 0, 0);
    } else if (column instanceof KeyColumn keys) {
      Constant.Place place = Constant.of(operand, column, described).place(keys.scale());
      orders = () -> keyOrders(keys, place.key(), place.orderAtKey());
    } else {
      Slices value = new Slices();
      value.add(Constant.of(operand, column, described).bytes());
      orders = () -> bytesOrders((BytesColumn) column, value);
    }
    return select(column.rows(), orders, operator, column.missing(execution), RowSet.NONE);
  }

  private Bitmap testDeclaredOrder(
      CategoryColumn column, String described, Operator operator, Operand constant) {
    int[] matches = test(column.dictionary(), described, Operator.EQ, constant).toArray();
    if (matches.length == 0) {
      throw Failure.constraint(
          RuleText.of(constant)
              + " is not among the categories of "
              + described
              + ", so it has no place in their order. Use one of the categories.");
    }
    long rank = column.rank(matches[0], execution);
    KeyColumn ranks = column.ranked(execution);
    return select(
        column.rows(),
        () -> keyOrders(ranks, rank, 0),
        operator,
        ranks.missing(execution),
        RowSet.NONE);
  }

  private static Orders keyOrders(KeyColumn column, long key, int orderAtKey) {
    return (from, count, out) -> {
      column.read(from, count, out);
      for (int i = 0; i < count; i++) {
        out[i] = out[i] == key ? orderAtKey : out[i] < key ? -1 : 1;
      }
    };
  }

  private static Orders keyOrders(KeyColumn left, KeyColumn right) {
    long[] others = new long[Math.min(left.rows(), KeyReader.BLOCK)];
    return (from, count, out) -> {
      left.read(from, count, out);
      right.read(from, count, others);
      for (int i = 0; i < count; i++) {
        out[i] = (out[i] > others[i] ? 1L : 0L) - (out[i] < others[i] ? 1L : 0L);
      }
    };
  }

  private static Orders bytesOrders(BytesColumn column, Slices constant) {
    Slices values = new Slices();
    return (from, count, out) -> {
      column.read(from, count, values);
      for (int i = 0; i < count; i++) {
        out[i] = Integer.signum(values.compare(i, constant, 0));
      }
    };
  }

  private static Orders bytesOrders(BytesColumn left, BytesColumn right) {
    Slices values = new Slices();
    Slices others = new Slices();
    return (from, count, out) -> {
      left.read(from, count, values);
      right.read(from, count, others);
      for (int i = 0; i < count; i++) {
        out[i] = Integer.signum(values.compare(i, others, i));
      }
    };
  }

  private Bitmap select(
      int rows,
      Supplier<Orders> newOrders,
      Operator operator,
      RowSet leftMissing,
      RowSet rightMissing) {
    record Worker(Orders orders, Entries block) {}
    int accepted =
        (operator.accepts(-1) ? 1 : 0)
            | (operator.accepts(0) ? 2 : 0)
            | (operator.accepts(1) ? 4 : 0);
    Bitmap selected = new Bitmap(rows);
    long[] words = selected.words();
    AtomicBoolean found = new AtomicBoolean();
    execution.forRanges(
        rows,
        () -> new Worker(newOrders.get(), new Entries(Entries.Layout.KEYS)),
        (worker, from, to) -> {
          if (found.get()) {
            return;
          }
          for (int start = from; start < to; start += KeyReader.BLOCK) {
            int count = Math.min(KeyReader.BLOCK, to - start);
            long[] block = worker.block().resize(count).keys;
            worker.orders().read(start, count, block);
            pack(block, count, accepted, words, start / Long.SIZE);
          }
          if (leftMissing != RowSet.NONE || rightMissing != RowSet.NONE) {
            int ifMissing = nulls == NullMode.SKIP ? 0 : accepted;
            settleMissing(words, from, to, ifMissing, leftMissing, rightMissing);
          }
          if (firstSuffices && selected.next(from, to) < to) {
            found.set(true);
          }
        });
    return selected;
  }

  private static void pack(long[] orders, int count, long accepted, long[] words, int firstWord) {
    for (int from = 0; from < count; from += Long.SIZE) {
      long word = 0;
      for (int i = from; i < Math.min(count, from + Long.SIZE); i++) {
        word |= (accepted >>> (orders[i] + 1) & 1) << i;
      }
      words[firstWord + from / Long.SIZE] = word;
    }
  }

  /** A missing value is greater than any other, and equal to itself. */
  private static void settleMissing(
      long[] words, int from, int to, long accepted, RowSet left, RowSet right) {
    long ifLess = -(accepted & 1);
    long ifEqual = -(accepted >>> 1 & 1);
    long ifGreater = -(accepted >>> 2 & 1);
    for (int i = from / Long.SIZE; i < Bitmap.words(to); i++) {
      long l = left instanceof Bitmap some ? some.words()[i] : 0;
      long r = right instanceof Bitmap some ? some.words()[i] : 0;
      words[i] =
          (words[i] & ~(l | r)) | (r & ~l & ifLess) | (l & r & ifEqual) | (l & ~r & ifGreater);
    }
  }
}
