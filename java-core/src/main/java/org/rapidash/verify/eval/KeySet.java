package org.rapidash.verify.eval;

import java.util.Arrays;
import org.rapidash.table.Hashing;

/**
 * A fixed set of keys, in a hash table so sparse that nearly every key needs one probe. That probe
 * has no branch, since whether a row is in a list is often a coin toss.
 */
final class KeySet {
  private static final int SLOTS_PER_KEY = 16;

  /** The keys. An empty slot holds one of them too, so that it matches no other key. */
  private final long[] slots;

  private final int shift;

  /** The keys whose slot was taken, ascending, and those slots. */
  private final long[] overflow;

  private final boolean[] isCrowded;

  /** There must be a key. */
  KeySet(long[] keys) {
    slots = new long[SLOTS_PER_KEY * Integer.highestOneBit(keys.length)];
    shift = Long.numberOfLeadingZeros(slots.length - 1L);
    isCrowded = new boolean[slots.length];
    Arrays.fill(slots, keys[0]);
    for (long key : keys) {
      slots[slot(key)] = key;
    }
    overflow = Arrays.stream(keys).filter(key -> slots[slot(key)] != key).sorted().toArray();
    for (long key : overflow) {
      isCrowded[slot(key)] = true;
    }
  }

  /** Writes a negative number for each key that is in the set, and another for the rest. */
  void mark(long[] keys, int count, long[] signs) {
    for (int i = 0; i < count; i++) {
      long difference = slots[slot(keys[i])] ^ keys[i];
      signs[i] = ~(difference | -difference);
    }
    for (int i = 0; overflow.length > 0 && i < count; i++) {
      if (isCrowded[slot(keys[i])] && Arrays.binarySearch(overflow, keys[i]) >= 0) {
        signs[i] = -1;
      }
    }
  }

  private int slot(long key) {
    return (int) (Hashing.combine(0, key) >>> shift);
  }
}
