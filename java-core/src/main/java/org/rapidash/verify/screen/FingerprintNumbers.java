package org.rapidash.verify.screen;

import org.rapidash.support.Branchless;
import org.rapidash.table.KeyReader;

/**
 * Numbers fingerprints as they come, by their leading 44 bits. It needs 16 to 32 bytes for each.
 *
 * <p>A slot holds those bits and the number in one word, and never changes once it is filled. So
 * threads look up without a lock, even in a table that has been outgrown, and take the lock only
 * for what they did not find.
 */
final class FingerprintNumbers {
  private static final int NUMBER_BITS = 20;
  private static final long NUMBER = (1 << NUMBER_BITS) - 1;

  /** With more, two would often share their bits, and the table would outgrow the caches. */
  static final int CAPACITY = (int) NUMBER;

  /** The most that a fingerprint takes. */
  static final int BYTES = 32;

  /** While the table fits the inner caches, keeping it sparse saves further probes. */
  private static final int SPARSE_SLOTS = 1 << 16;

  /** There are more fingerprints than numbers. */
  static final class Full extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Full() {
      super(null, null, false, false);
    }
  }

  private final int capacity;

  /** The leading bits and one more than the number, or zero. Its length is a power of two. */
  private volatile long[] slots = new long[64];

  private int size;

  FingerprintNumbers(int capacity) {
    this.capacity = capacity;
  }

  /** One thread's reader of the numbers. */
  KeyReader of(KeyReader fingerprints) {
    return new KeyReader() {
      private long[] block = new long[0];
      private int[] unknown = new int[0];

      @Override
      public void read(int from, int count, long[] out) {
        if (block.length < count) {
          block = new long[count];
          unknown = new int[count];
        }
        fingerprints.read(from, count, block);
        long[] table = slots;
        fetch(table, block, count, out);
        int left = probe(table, block, unknown, sift(block, count, out, unknown), out);
        if (left > 0) {
          add(block, unknown, left, out);
        }
      }
    };
  }

  /** A loop of nothing but loads lets their cache misses overlap. */
  private static void fetch(long[] table, long[] keys, int count, long[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = table[home(keys[i], table)];
    }
  }

  /** Turns the fetched slots into numbers, and lists the rows for which that was wrong. */
  private static int sift(long[] keys, int count, long[] out, int[] unknown) {
    int left = 0;
    for (int i = 0; i < count; i++) {
      long slot = out[i];
      out[i] = (slot & NUMBER) - 1;
      unknown[left] = i;
      left += (int) (Branchless.differ((slot ^ keys[i]) & ~NUMBER, 0) | out[i] >>> 63);
    }
    return left;
  }

  /** Follows the listed rows' probes, and keeps those on the list that the table lacks. */
  private static int probe(long[] table, long[] keys, int[] unknown, int count, long[] out) {
    int left = 0;
    for (int k = 0; k < count; k++) {
      int i = unknown[k];
      long slot = table[place(table, keys[i])];
      out[i] = (slot & NUMBER) - 1;
      // Another thread may have filled an empty slot since it was looked at.
      if (slot == 0 || (slot ^ keys[i]) >>> NUMBER_BITS != 0) {
        unknown[left++] = i;
      }
    }
    return left;
  }

  private synchronized void add(long[] keys, int[] unknown, int count, long[] out) {
    for (int k = 0; k < count; k++) {
      long key = keys[unknown[k]];
      long[] table = slots;
      int place = place(table, key);
      if (table[place] == 0) {
        if (size == capacity) {
          throw new Full();
        }
        table[place] = (key & ~NUMBER) | ++size;
        if (size > table.length / (table.length < SPARSE_SLOTS ? 8 : 2)) {
          grow(table);
        }
      }
      out[unknown[k]] = (table[place] & NUMBER) - 1;
    }
  }

  private void grow(long[] table) {
    long[] larger = new long[2 * table.length];
    for (long slot : table) {
      if (slot != 0) {
        larger[place(larger, slot)] = slot;
      }
    }
    slots = larger;
  }

  /** The key's slot, or the empty one where it belongs. */
  private static int place(long[] table, long key) {
    int place = home(key, table);
    while (table[place] != 0 && (table[place] ^ key) >>> NUMBER_BITS != 0) {
      place = (place + 1) & (table.length - 1);
    }
    return place;
  }

  private static int home(long key, long[] table) {
    return (int) (key >>> NUMBER_BITS) & (table.length - 1);
  }
}
