package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.rapidash.constraint.Operator;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Branchless;
import org.rapidash.table.Scale;
import org.rapidash.verify.eval.Expression.Exact;

/**
 * Tests of keys and of exact numbers, for rows that have values. Their loops have no branch, so
 * that the compiler can vectorise them.
 */
final class ExactTests {
  private static final BigInteger LEAST = BigInteger.valueOf(Long.MIN_VALUE);
  private static final BigInteger GREATEST = BigInteger.valueOf(Long.MAX_VALUE);

  private ExactTests() {}

  /** Compares keys with a constant. */
  static Condition against(Exact keys, Operator operator, Constant.Place place) {
    BigInteger key = BigInteger.valueOf(place.key());
    BigInteger first = place.orderAtKey() < 0 ? key.add(BigInteger.ONE) : key;
    BigInteger last = place.orderAtKey() > 0 ? key.subtract(BigInteger.ONE) : key;
    return against(keys, operator, first, last);
  }

  /** Compares numbers with a constant, which all from {@code low} to {@code high} equal. */
  static Condition against(Exact numbers, Operator operator, BigDecimal low, BigDecimal high) {
    Condition narrow =
        against(
            numbers,
            operator,
            low.divide(numbers.unit, 0, RoundingMode.CEILING).toBigInteger(),
            high.divide(numbers.unit, 0, RoundingMode.FLOOR).toBigInteger());
    return unlessWide(
        numbers,
        narrow,
        value ->
            operator.accepts(value.compareTo(low) < 0 ? -1 : Math.max(0, value.compareTo(high))));
  }

  private static Condition against(
      Exact keys, Operator operator, BigInteger first, BigInteger last) {
    // An operator accepts a range that has the equal keys in it, or else all but such a range.
    boolean inside = operator.accepts(0);
    BigInteger low = operator.accepts(-1) == inside ? LEAST : first.max(LEAST);
    BigInteger high = operator.accepts(1) == inside ? GREATEST : last.min(GREATEST);
    if (low.compareTo(high) > 0) {
      return Condition.constant(!inside);
    }
    long from = low.longValue();
    long to = high.longValue();
    return (frame, rows) -> {
      markOutside(frame.get(keys).steps, from, to - from, frame.signs, frame.count);
      frame.keepMarked(rows, inside);
    };
  }

  /** Marks the keys that, without sign, exceed {@code from} by more than {@code span}. */
  private static void markOutside(long[] keys, long from, long span, long[] signs, int count) {
    long limit = span ^ Long.MIN_VALUE;
    long shift = from ^ Long.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      signs[i] = Branchless.lessSign(limit, keys[i] - shift);
    }
  }

  /** Compares the keys of two columns on one scale. */
  static Condition between(Exact left, Operator operator, Exact right) {
    boolean turned = operator == Operator.GT || operator == Operator.LE;
    return (frame, rows) -> {
      long[] a = frame.get(turned ? right : left).steps;
      long[] b = frame.get(turned ? left : right).steps;
      if (operator.isInequality()) {
        markLess(a, b, frame.signs, frame.count);
      } else {
        markUnequal(a, b, frame.signs, frame.count);
      }
      frame.keepMarked(rows, operator.accepts(0));
    };
  }

  private static void markLess(long[] a, long[] b, long[] signs, int count) {
    for (int i = 0; i < count; i++) {
      signs[i] = Branchless.lessSign(a[i], b[i]);
    }
  }

  private static void markUnequal(long[] a, long[] b, long[] signs, int count) {
    for (int i = 0; i < count; i++) {
      signs[i] = (a[i] - b[i]) | (b[i] - a[i]);
    }
  }

  /** Whether keys on this scale are among some constants. */
  static Condition among(Exact keys, Scale scale, List<Constant> constants, boolean negated) {
    long[] listed =
        constants.stream()
            .map(constant -> constant.place(scale))
            .filter(place -> place.orderAtKey() == 0)
            .mapToLong(Constant.Place::key)
            .toArray();
    if (listed.length == 0) {
      return Condition.constant(negated);
    }
    KeySet members = new KeySet(listed);
    return (frame, rows) -> {
      members.mark(frame.get(keys).steps, frame.count, frame.signs);
      frame.keepMarked(rows, negated);
    };
  }

  /** Whether computed numbers are among some constants. */
  static Condition among(Exact numbers, List<Constant> constants, boolean negated) {
    Set<BigDecimal> listed = new TreeSet<>();
    constants.forEach(constant -> listed.add(constant.number()));
    Condition narrow = among(numbers, Scale.steps(numbers.unit), constants, negated);
    return unlessWide(numbers, narrow, value -> listed.contains(value) != negated);
  }

  /** Whether indices, all below {@code size}, are among some. */
  static Condition lookUp(Exact indices, Bitmap members, int size) {
    byte[] table = new byte[size];
    for (int member : members.toArray()) {
      table[member] = -1;
    }
    return (frame, rows) -> {
      markListed(frame.get(indices).steps, table, frame.signs, frame.count);
      frame.keepMarked(rows, false);
    };
  }

  private static void markListed(long[] indices, byte[] table, long[] signs, int count) {
    for (int i = 0; i < count; i++) {
      signs[i] = table[(int) indices[i]];
    }
  }

  private static Condition unlessWide(Exact numbers, Condition narrow, Predicate<BigDecimal> wide) {
    return (frame, rows) -> {
      Exacts block = frame.get(numbers);
      if (block.isWide()) {
        Condition.keepEach(rows, i -> wide.test(block.value(i)));
      } else {
        narrow.keep(frame, rows);
      }
    };
  }
}
