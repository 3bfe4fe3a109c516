package org.rapidash.table;

import java.util.Arrays;
import java.util.List;

/**
 * A fixed set of byte strings, which threads may share.
 *
 * <p>The table is so sparse that one probe settles nearly every value, and that probe has no
 * branch: whether a row is in a list is often a coin toss. A short value is compared by its two
 * words.
 */
public final class BytesSet {
  private static final int SLOTS_PER_VALUE = 16;

  /** So many multipliers are tried, for one that gives each value a slot of its own. */
  private static final int ATTEMPTS = 8;

  private final Slices members = new Slices();

  /** Each slot's digest. That of an empty slot matches no value. */
  private final long[] digests;

  /** For each slot, one more than its member's index, or zero. */
  private final int[] slots;

  private long multiplier;
  private boolean isDirect;

  public BytesSet(List<byte[]> values) {
    values.forEach(members::add);
    slots = new int[SLOTS_PER_VALUE * Integer.highestOneBit(2 * values.size() + 1)];
    digests = new long[2 * slots.length];
    for (int attempt = 1; attempt <= ATTEMPTS && !isDirect; attempt++) {
      multiplier = Hashing.finish(Hashing.combine(0, attempt)) | 1;
      isDirect = fill();
    }
  }

  /** Returns whether all members are short, and in their first slots. */
  private boolean fill() {
    Arrays.fill(slots, 0);
    Arrays.fill(digests, -1);
    long[] own = new long[2 * members.size()];
    boolean direct = members.digest(members.size(), own);
    for (int i = 0; i < members.size(); i++) {
      int slot = find(members, i, own[2 * i], own[2 * i + 1]);
      direct &= slot == home(own[2 * i], own[2 * i + 1]);
      slots[slot] = i + 1;
      System.arraycopy(own, 2 * i, digests, 2 * slot, 2);
    }
    return direct;
  }

  /** Writes a negative number for each value that is in the set, and another for the rest. */
  public void mark(Slices values, long[] signs) {
    long[] own = values.scratch(2 * values.size());
    values.digest(values.size(), own);
    if (isDirect) {
      markDirectly(own, values.size(), signs);
      return;
    }
    for (int i = 0; i < values.size(); i++) {
      signs[i] = -slots[find(values, i, own[2 * i], own[2 * i + 1])];
    }
  }

  private void markDirectly(long[] own, int count, long[] signs) {
    for (int i = 0; i < count; i++) {
      long first = own[2 * i];
      long second = own[2 * i + 1];
      int slot = home(first, second);
      long difference = (digests[2 * slot] ^ first) | (digests[2 * slot + 1] ^ second);
      signs[i] = ~(difference | -difference);
    }
  }

  /** The value's slot, or the empty one where it belongs. */
  private int find(Slices values, int index, long first, long second) {
    int slot = home(first, second);
    while (slots[slot] != 0
        && !(digests[2 * slot] == first
            && digests[2 * slot + 1] == second
            && (Slices.isWhole(second) || members.same(slots[slot] - 1, values, index)))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private int home(long first, long second) {
    long mixed = (first + Long.rotateLeft(second * multiplier, 32)) * multiplier;
    return (int) (mixed >>> Long.numberOfLeadingZeros(slots.length - 1L));
  }
}
