package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Side;
import org.rapidash.support.IntList;
import org.rapidash.support.RowSet;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;

/**
 * An index of new rows, which rules out most old ones at a glance. It errs on one side only: an old
 * row that it lets through may have no partner, and a kernel decides. Threads may share it.
 *
 * <p>A bitmap of the groups' hashes turns away the rows of other groups, a hash table finds the
 * group, and its {@link Frontier} tries the other joins.
 */
final class NewRows {
  static final int NO_GROUP = -1;

  /** Two of them are set, in one word. Fewer than one stranger in 100 then gets past the bitmap. */
  private static final int BITS_PER_ROW = 32;

  private static final int MAX_BITS = 1 << 27;

  /** Receives an old row with the number of a group. */
  interface Match {
    void accept(int row, int group);
  }

  private final Inquiry inquiry;
  private final long[] bits;
  private final int wordShift;
  private final long[] hashes;

  /** One more than the number of the slot's group, or zero. */
  private final int[] slots;

  private final int slotShift;
  private int groups;

  /** For each side that an old row can take. */
  private final Map<Side, Frontier> frontiers = new EnumMap<>(Side.class);

  NewRows(Inquiry inquiry, Relation rows) {
    this.inquiry = inquiry;
    long entries = Math.max(Long.SIZE, (inquiry.hasMirroredGroups() ? 1L : 2L) * rows.rows());
    long words = Math.min(MAX_BITS, BITS_PER_ROW * entries) / Long.SIZE;
    wordShift = Long.numberOfLeadingZeros(words - 1);
    bits = new long[1 << (Long.SIZE - wordShift)];
    slotShift = Long.numberOfLeadingZeros(2 * entries - 1);
    slots = new int[1 << (Long.SIZE - slotShift)];
    hashes = new long[slots.length];
    Evaluator evaluator = inquiry.evaluator(rows);
    Map<Side, int[]> groupOf = new EnumMap<>(Side.class);
    for (Side side : isSymmetric() ? List.of(Side.S) : List.of(Side.values())) {
      groupOf.put(side, number(evaluator, side.other(), rows.rows()));
    }
    groupOf.forEach(
        (side, own) -> frontiers.put(side, new Frontier(inquiry, evaluator, side, own, groups)));
  }

  /** Whether each violation is one with s and t exchanged too. */
  private boolean isSymmetric() {
    return inquiry.isMirrored()
        && inquiry.joins().stream().noneMatch(join -> join.operator().isInequality());
  }

  int groups() {
    return groups;
  }

  /** The group of each row that may stand for a side. */
  private int[] number(Evaluator rows, Side side, int size) {
    RowSet candidates = inquiry.candidates(rows, side);
    GroupHashes reader = new GroupHashes(inquiry, rows, side);
    long[] block = new long[KeyReader.BLOCK];
    int[] numbers = new int[size];
    for (int from = 0; from < size; from += block.length) {
      int count = Math.min(block.length, size - from);
      reader.read(from, count, block);
      for (int i = 0; i < count; i++) {
        numbers[from + i] = candidates.get(from + i) ? add(block[i]) : NO_GROUP;
      }
    }
    return numbers;
  }

  private int add(long hash) {
    int slot = slotOf(hash);
    if (slots[slot] == 0) {
      slots[slot] = ++groups;
      hashes[slot] = hash;
      bits[(int) (hash >>> wordShift)] |= (1L << hash) | (1L << (hash >>> 6));
    }
    return slots[slot] - 1;
  }

  private int slotOf(long hash) {
    int slot = (int) (hash >>> slotShift);
    while (slots[slot] != 0 && hashes[slot] != hash) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** The rows of a slice that may violate the rule with a new row, ascending. */
  int[] possiblePartners(Relation slice) {
    IntList rows = new IntList();
    scan(slice, true, (row, group) -> rows.add(row));
    int[] found = rows.toArray();
    Arrays.sort(found);
    int size = 0;
    for (int row : found) {
      if (size == 0 || found[size - 1] != row) {
        found[size++] = row;
      }
    }
    return Arrays.copyOf(found, size);
  }

  /** Gives the rows of a slice that seem to share a group with a new row, once for each side. */
  void forEachRelative(Relation slice, Match match) {
    scan(slice, false, match);
  }

  private void scan(Relation slice, boolean triesLinks, Match match) {
    Evaluator evaluator = inquiry.evaluator(slice);
    List<Frontier.Probe> probes = new ArrayList<>();
    frontiers.values().forEach(frontier -> probes.add(frontier.probe(evaluator, triesLinks)));
    List<GroupHashes> readers = new ArrayList<>();
    for (Side side : inquiry.hasMirroredGroups() ? List.of(Side.S) : List.of(Side.values())) {
      readers.add(new GroupHashes(inquiry, evaluator, side));
    }
    long[] block = new long[KeyReader.BLOCK];
    int[] rows = new int[block.length];
    int[] numbers = new int[block.length];
    for (int from = 0; from < slice.rows(); from += block.length) {
      int count = Math.min(block.length, slice.rows() - from);
      for (int side = 0, found = 0; side < probes.size(); side++) {
        if (side < readers.size()) {
          readers.get(side).read(from, count, block);
          found = lookUp(block, rows, sift(block, count, rows), numbers);
        }
        if (found > 0) {
          probes.get(side).test(from, count, rows, numbers, found, match);
        }
      }
    }
  }

  /**
   * Lists the places of the hashes that get past the bitmap. The verdicts gather in a word first: a
   * store whose address waits for a load would hold up the loads after it.
   */
  private int sift(long[] block, int count, int[] rows) {
    int found = 0;
    for (int from = 0; from < count; from += Long.SIZE) {
      long passed = passing(block, from, Math.min(count, from + Long.SIZE));
      for (; passed != 0; passed &= passed - 1) {
        rows[found++] = from + Long.numberOfTrailingZeros(passed);
      }
    }
    return found;
  }

  private long passing(long[] block, int from, int to) {
    long[] words = bits;
    int shift = wordShift;
    long passed = 0;
    for (int i = from; i < to; i++) {
      long hash = block[i];
      long word = words[(int) (hash >>> shift)];
      passed |= ((word >>> hash) & (word >>> (hash >>> 6)) & 1) << i;
    }
    return passed;
  }

  /** Keeps those on the list that have a group, and notes its number. */
  private int lookUp(long[] block, int[] rows, int count, int[] numbers) {
    int signs = 0;
    for (int k = 0; k < count; k++) {
      numbers[k] = slots[slotOf(block[rows[k]])] - 1;
      signs |= numbers[k];
    }
    if (signs >= 0) {
      return count;
    }
    int found = 0;
    for (int k = 0; k < count; k++) {
      if (numbers[k] != NO_GROUP) {
        rows[found] = rows[k];
        numbers[found++] = numbers[k];
      }
    }
    return found;
  }
}
