package org.rapidash.verify.screen;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Encoding;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Numbers the groups of a plan's equalities, with each column as one digit, so that a group's state
 * can live in an array. Rows that the plan leaves out get the number after the last.
 */
final class GroupIds {
  private record Digit(Values values, long least, long count) {}

  private final List<Digit> digits;
  private final Bitmap notS;
  private final Bitmap notT;
  private final int size;

  private GroupIds(Plan plan, List<Digit> digits, int size) {
    this.digits = digits;
    this.size = size;
    notS = plan.sRows() == null ? null : plan.sRows().complement();
    notT = plan.tRows() == null ? null : plan.tRows().complement();
  }

  /** Null if there would be more than {@code limit} numbers. Encodes columns only if allowed to. */
  static GroupIds of(Plan plan, long limit, boolean mayEncode) {
    long room = Math.min(limit, Integer.MAX_VALUE / 8);
    List<Digit> digits = new ArrayList<>();
    long size = 1;
    for (Operands equality : plan.equalities()) {
      Digit digit = digit(plan, equality, false, room / size, mayEncode);
      if (digit == null || digit.count() > room / size) {
        return null;
      }
      digits.add(digit);
      size *= digit.count();
    }
    return new GroupIds(plan, digits, (int) size);
  }

  private static Digit digit(
      Plan plan, Operands equality, boolean ordered, long limit, boolean mayEncode) {
    Encoding codes = plan.table().peekEncoding(equality, ordered);
    if (codes == null
        && Values.canReadKeys(plan, equality)
        && glimpsedWidth((KeyColumn) equality.s(), plan) <= limit) {
      KeyColumn s = (KeyColumn) equality.s();
      KeyColumn t = (KeyColumn) equality.t();
      KeyColumn.Range range = s.range(plan.execution()).union(t.range(plan.execution()));
      if (range.width() <= limit) {
        return new Digit(new Values(s, t), range.min(), Math.max(1, range.width()));
      }
    }
    if (codes == null && mayEncode) {
      codes = plan.table().encoding(equality, ordered, plan.execution());
    }
    return codes == null || !codes.s().isDense()
        ? null
        : new Digit(new Values(codes.s(), codes.t()), 0, codes.s().size());
  }

  /** The first rows often show that the keys are too far apart, and spare a pass. */
  private static long glimpsedWidth(KeyColumn column, Plan plan) {
    return column.head(Math.min(column.rows(), Long.SIZE)).range(plan.execution()).width();
  }

  /** The same groups with an ordered last digit, or null if that takes encoding or too many. */
  GroupIds refinedBy(Plan plan, Link link, long limit) {
    Digit digit = digit(plan, link.operands(), true, limit / size, false);
    if (digit == null || digit.count() > limit / size) {
      return null;
    }
    List<Digit> all = new ArrayList<>(digits);
    all.add(digit);
    return new GroupIds(plan, all, (int) (size * digit.count()));
  }

  int lastDigitCount() {
    return (int) digits.get(digits.size() - 1).count();
  }

  int size() {
    return size;
  }

  /** A reader of one side's numbers, for one thread. */
  KeyReader reader(Side side) {
    long[][] spare = {new long[0]};
    return (from, count, out) -> {
      if (digits.isEmpty()) {
        Arrays.fill(out, 0, count, 0);
      } else {
        Digit first = digits.get(0);
        read(first, side, from, count, out);
        subtract(out, count, first.least());
      }
      for (int d = 1; d < digits.size(); d++) {
        spare[0] = spare[0].length < count ? new long[count] : spare[0];
        read(digits.get(d), side, from, count, spare[0]);
        append(out, spare[0], count, digits.get(d).least(), digits.get(d).count());
      }
      KeyColumn.replace(side == Side.S ? notS : notT, from, count, out, size);
    };
  }

  private static void read(Digit digit, Side side, int from, int count, long[] out) {
    (side == Side.S ? digit.values().s() : digit.values().t()).read(from, count, out);
  }

  private static void subtract(long[] keys, int count, long least) {
    if (least != 0) {
      for (int i = 0; i < count; i++) {
        keys[i] -= least;
      }
    }
  }

  private static void append(long[] ids, long[] keys, int count, long least, long base) {
    for (int i = 0; i < count; i++) {
      ids[i] = ids[i] * base + (keys[i] - least);
    }
  }
}
