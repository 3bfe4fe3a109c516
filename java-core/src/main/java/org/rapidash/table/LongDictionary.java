package org.rapidash.table;

import java.util.Arrays;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;

/** A dictionary of keys. Open addressing; a large one takes 16 to 32 bytes for each. */
final class LongDictionary implements Dictionary<LongDictionary> {
  /** While the table fits the caches, keeping it sparse saves mispredicted probes. */
  private static final int SPARSE_SLOTS = 1 << 16;

  private static final int MAX_SIZE = 1 << 28;

  private int[] slots = new int[64];
  private long[] keys = new long[8];
  private long[] block = new long[0];
  private int size;

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isFull() {
    return size >= MAX_SIZE;
  }

  @Override
  public void number(Column column, int from, int count, int[] ids) {
    if (block.length < count) {
      block = new long[count];
    }
    ((KeyColumn) column).read(from, count, block);
    for (int i = 0; i < count; i++) {
      ids[from + i] = idOf(block[i]);
    }
  }

  @Override
  public int adopt(LongDictionary other, int id) {
    return idOf(other.keys[id]);
  }

  @Override
  public int[] ranks(ColumnType type, Execution execution) {
    Entries entries = new Entries(Entries.Layout.VALUES).resize(size);
    System.arraycopy(keys, 0, entries.keys, 0, size);
    Arrays.setAll(entries.values, id -> id);
    new Sorter(execution).sort(entries);
    int[] ranks = new int[size];
    for (int rank = 0; rank < size; rank++) {
      ranks[entries.values[rank]] = rank;
    }
    return ranks;
  }

  int idOf(long key) {
    int[] table = slots;
    int slot = slot(key, table);
    for (int taken; (taken = table[slot]) != 0; slot = (slot + 1) & (table.length - 1)) {
      if (keys[taken - 1] == key) {
        return taken - 1;
      }
    }
    return add(key);
  }

  private int add(long key) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      slots = new int[Math.max(2 * keys.length, Math.min(SPARSE_SLOTS, 8 * keys.length))];
      for (int id = 0; id < size; id++) {
        place(id);
      }
    }
    keys[size] = key;
    place(size);
    return size++;
  }

  private void place(int id) {
    int slot = slot(keys[id], slots);
    while (slots[slot] != 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    slots[slot] = id + 1;
  }

  private static int slot(long key, int[] table) {
    return (int) Hashing.finish(Hashing.combine(0, key)) & (table.length - 1);
  }
}
