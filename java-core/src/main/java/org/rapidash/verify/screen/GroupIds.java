package org.rapidash.verify.screen;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.rapidash.constraint.Side;
import org.rapidash.support.RowSet;
import org.rapidash.table.Encoder;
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
  private final List<DenseKey> keys;
  private final RowSet notS;
  private final RowSet notT;
  private final int size;

  private GroupIds(Plan plan, List<DenseKey> keys, int size) {
    this.keys = keys;
    this.size = size;
    notS = plan.sRows().complement();
    notT = plan.tRows().complement();
  }

  /** Null if there would be more than {@code limit} numbers. Encodes columns only if allowed to. */
  static GroupIds of(Plan plan, long limit, boolean mayEncode) {
    long room = Math.min(limit, Integer.MAX_VALUE / 8);
    List<DenseKey> keys = new ArrayList<>();
    long size = 1;
    for (Operands equality : plan.equalities()) {
      DenseKey key = DenseKey.of(plan, equality, false, room / size, mayEncode);
      if (key == null || key.count() > room / size) {
        return null;
      }
      keys.add(key);
      size *= key.count();
    }
    return new GroupIds(plan, keys, (int) size);
  }

  /** Numbers by fingerprint, which may merge two groups. Null unless the groups seem to be few. */
  static GroupIds hashed(Plan plan) {
    Supplier<KeyReader> fingerprints = Fingerprints.of(plan);
    int capacity = plan.execution().threshold(FingerprintNumbers.CAPACITY);
    // The head of a long table has few rows, though its values have yet to repeat.
    boolean hasFewRows = plan.rows() <= capacity / 2;
    if (!hasFewRows && !Encoder.repeats(fingerprints.get(), plan.rows())) {
      return null;
    }
    int size = hasFewRows ? plan.rows() : Math.min(capacity, plan.rows() / 2);
    FingerprintNumbers numbers = new FingerprintNumbers(size);
    return new GroupIds(
        plan, List.of(new DenseKey(side -> numbers.of(fingerprints.get()), size)), size);
  }

  /** The same groups with an ordered last key, or null if that takes encoding or too many. */
  GroupIds refinedBy(Plan plan, Link link, long limit) {
    DenseKey key = DenseKey.of(plan, link.operands(), true, limit / size, false);
    if (key == null || key.count() > limit / size) {
      return null;
    }
    List<DenseKey> all = new ArrayList<>(keys);
    all.add(key);
    return new GroupIds(plan, all, (int) (size * key.count()));
  }

  int lastKeyCount() {
    return (int) keys.get(keys.size() - 1).count();
  }

  int size() {
    return size;
  }

  /** A reader of one side's numbers, for one thread. */
  KeyReader reader(Side side) {
    List<KeyReader> readers = new ArrayList<>();
    for (DenseKey key : keys) {
      readers.add(key.readers().apply(side));
    }
    long[][] spare = {new long[0]};
    return (from, count, out) -> {
      if (keys.isEmpty()) {
        Arrays.fill(out, 0, count, 0);
      } else {
        readers.get(0).read(from, count, out);
      }
      for (int d = 1; d < keys.size(); d++) {
        spare[0] = spare[0].length < count ? new long[count] : spare[0];
        readers.get(d).read(from, count, spare[0]);
        append(out, spare[0], count, keys.get(d).count());
      }
      KeyColumn.replace(side == Side.S ? notS : notT, from, count, out, size);
    };
  }

  private static void append(long[] ids, long[] digits, int count, long base) {
    for (int i = 0; i < count; i++) {
      ids[i] = ids[i] * base + digits[i];
    }
  }
}
