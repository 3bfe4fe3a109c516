package org.rapidash.table;

import org.rapidash.support.Execution;

/** A dictionary of byte strings. A slot holds half a fingerprint and an id; bytes decide. */
final class BytesDictionary implements Dictionary<BytesDictionary> {
  private static final int MAX_BYTES = 1 << 29;

  /** While the table fits the caches, keeping it sparse saves mispredicted probes. */
  private static final int SPARSE_SLOTS = 1 << 15;

  private final Slices values = new Slices();
  private final Slices block = new Slices();
  private long[] slots = new long[64];
  private int[] hashes = new int[0];

  @Override
  public int size() {
    return values.size();
  }

  @Override
  public boolean isFull() {
    return values.end() >= MAX_BYTES;
  }

  @Override
  public void number(Column column, int from, int count, int[] ids) {
    ((BytesColumn) column).read(from, count, block);
    if (hashes.length < count) {
      hashes = new int[count];
    }
    for (int i = 0; i < count; i++) {
      hashes[i] = (int) block.fingerprint(i);
    }
    // Separate short loops let the processor overlap the cache misses of many rows.
    for (int i = 0; i < count; i++) {
      ids[from + i] = likelyId(hashes[i]);
    }
    for (int i = 0; i < count; i++) {
      int id = ids[from + i];
      if (id < 0 || !values.same(id, block, i)) {
        ids[from + i] = idOf(block, i, hashes[i]);
      }
    }
  }

  @Override
  public int adopt(BytesDictionary other, int id) {
    return idOf(other.values, id, (int) other.values.fingerprint(id));
  }

  @Override
  public int[] ranks(ColumnType type, Execution execution) {
    return BytesOrder.ranks(BytesColumn.of(type, values, null), execution);
  }

  /** The first entry with this hash, or -1. */
  private int likelyId(int hash) {
    long[] table = slots;
    int slot = hash & (table.length - 1);
    long entry;
    while ((int) ((entry = table[slot]) >>> 32) != hash && entry != 0) {
      slot = (slot + 1) & (table.length - 1);
    }
    return (int) entry - 1;
  }

  private int idOf(Slices source, int index, int hash) {
    int slot = hash & (slots.length - 1);
    for (long entry; (entry = slots[slot]) != 0; slot = (slot + 1) & (slots.length - 1)) {
      if ((int) (entry >>> 32) == hash && values.same((int) entry - 1, source, index)) {
        return (int) entry - 1;
      }
    }
    values.add(source, index);
    slots[slot] = (long) hash << 32 | values.size();
    if (values.size() > slots.length / (slots.length < SPARSE_SLOTS ? 8 : 2)) {
      grow();
    }
    return values.size() - 1;
  }

  private void grow() {
    long[] larger = new long[2 * slots.length];
    for (long entry : slots) {
      if (entry != 0) {
        int slot = (int) (entry >>> 32) & (larger.length - 1);
        while (larger[slot] != 0) {
          slot = (slot + 1) & (larger.length - 1);
        }
        larger[slot] = entry;
      }
    }
    slots = larger;
  }
}
