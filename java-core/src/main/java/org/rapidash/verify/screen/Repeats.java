package org.rapidash.verify.screen;

import java.util.Arrays;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Finds the equal fingerprints in a bucket, through a hash table in the cache. A slot holds an
 * index, which keeps the table sparse and still small. One thread uses each instance.
 */
final class Repeats {
  /** Hears of the places of two equal keys, and says whether to go on. */
  interface Listener {
    boolean meet(int first, int second);
  }

  private final Execution execution;
  private char[] slots = new char[0];

  Repeats(Execution execution) {
    this.execution = execution;
  }

  /** Pairs each key that has come before with one of those. */
  void find(long[] keys, int size, Listener listener) {
    if (size >= execution.threshold(Character.MAX_VALUE)) {
      findBySorting(keys, size, listener);
      return;
    }
    int capacity = 16 * Integer.highestOneBit(size + 1);
    if (slots.length < capacity) {
      slots = new char[capacity];
    }
    Arrays.fill(slots, 0, capacity, (char) 0);
    int mask = capacity - 1;
    for (int i = 0; (i = nextRepeat(keys, i, size, slots, mask)) < size; i++) {
      if (!listener.meet(slots[probe(keys, i, slots, mask)] - 1, i)) {
        return;
      }
    }
  }

  /** For a bucket with more entries than a slot can number. */
  private void findBySorting(long[] keys, int size, Listener listener) {
    Entries sorted = new Entries(Entries.Layout.VALUES).resize(size);
    System.arraycopy(keys, 0, sorted.keys, 0, size);
    sorted.values = IntList.range(size);
    new Sorter(execution).sort(sorted);
    for (int i = 1; i < size; i++) {
      if (sorted.keys[i] == sorted.keys[i - 1]
          && !listener.meet(sorted.values[i - 1], sorted.values[i])) {
        return;
      }
    }
  }

  /** Enters keys up to one that is there already. */
  private static int nextRepeat(long[] keys, int from, int size, char[] slots, int mask) {
    for (int i = from; i < size; i++) {
      int slot = home(keys[i], mask);
      if (slots[slot] != 0) {
        slot = probe(keys, i, slots, mask);
        if (slots[slot] != 0) {
          return i;
        }
      }
      slots[slot] = (char) (i + 1);
    }
    return size;
  }

  /** The key's slot, or the free one where it belongs. */
  private static int probe(long[] keys, int index, char[] slots, int mask) {
    int slot = home(keys[index], mask);
    while (slots[slot] != 0 && keys[slots[slot] - 1] != keys[index]) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private static int home(long key, int mask) {
    return (int) key >>> 1 & mask;
  }
}
