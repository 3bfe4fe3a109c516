package org.rapidash.table;

import java.util.Arrays;
import org.rapidash.support.Execution;

/**
 * A dictionary of byte strings. Each has a digest of two words, which for a short value is the
 * value itself, so that most look-ups never touch the stored bytes.
 */
final class BytesDictionary implements Dictionary<BytesDictionary> {
  private static final int MAX_BYTES = 1 << 29;

  /** While the table fits the caches, keeping it sparse saves second probes. */
  private static final int SPARSE_SLOTS = 1 << 19;

  private final Slices values = new Slices();
  private final Slices block = new Slices();
  private long[] blockDigests = new long[2];

  /** One more than an id, or zero. */
  private int[] slots = new int[64];

  /** By slot content. The first matches no value. */
  private long[] digests = {-1, -1};

  @Override
  public int size() {
    return values.size();
  }

  @Override
  public boolean isFull() {
    return values.end() >= MAX_BYTES;
  }

  /** Separate short loops let the processor overlap the cache misses of many rows. */
  @Override
  public void number(Column column, int from, int count, int[] ids) {
    ((BytesColumn) column).read(from, count, block);
    if (blockDigests.length < 2 * count) {
      blockDigests = new long[2 * count];
    }
    boolean allShort = block.digest(count, blockDigests);
    lookUp(ids, from, count);
    confirm(ids, from, count);
    for (int i = 0; i < count; i++) {
      int id = ids[from + i];
      if (id < 0 || (!allShort && !values.same(id, block, i))) {
        ids[from + i] = idOf(block, i, blockDigests[2 * i], blockDigests[2 * i + 1]);
      }
    }
  }

  private void lookUp(int[] ids, int from, int count) {
    int[] table = slots;
    long[] own = blockDigests;
    for (int i = 0; i < count; i++) {
      ids[from + i] = table[hash(own[2 * i], own[2 * i + 1]) & (table.length - 1)];
    }
  }

  /** Turns each slot's content into an id, or -1 where the digest differs. */
  private void confirm(int[] ids, int from, int count) {
    long[] known = digests;
    long[] own = blockDigests;
    for (int i = 0; i < count; i++) {
      int taken = ids[from + i];
      long difference = (known[2 * taken] ^ own[2 * i]) | (known[2 * taken + 1] ^ own[2 * i + 1]);
      ids[from + i] = (taken - 1) | (int) ((difference | -difference) >> 63);
    }
  }

  @Override
  public int adopt(BytesDictionary other, int id) {
    return idOf(other.values, id, other.digests[2 * id + 2], other.digests[2 * id + 3]);
  }

  @Override
  public int[] ranks(ColumnType type, Execution execution) {
    return BytesOrder.ranks(BytesColumn.of(type, values, Validity.COMPLETE), execution);
  }

  private int idOf(Slices source, int index, long first, long second) {
    int slot = hash(first, second) & (slots.length - 1);
    for (int taken; (taken = slots[slot]) != 0; slot = (slot + 1) & (slots.length - 1)) {
      if (digests[2 * taken] == first
          && digests[2 * taken + 1] == second
          && (Slices.isWhole(second) || values.same(taken - 1, source, index))) {
        return taken - 1;
      }
    }
    values.add(source, index);
    int taken = values.size();
    if (2 * taken == digests.length) {
      digests = Arrays.copyOf(digests, 2 * digests.length);
    }
    digests[2 * taken] = first;
    digests[2 * taken + 1] = second;
    slots[slot] = taken;
    if (taken > slots.length / (slots.length < SPARSE_SLOTS ? 16 : 2)) {
      grow();
    }
    return taken - 1;
  }

  private void grow() {
    slots = new int[2 * slots.length];
    for (int taken = 1; taken <= values.size(); taken++) {
      int slot = hash(digests[2 * taken], digests[2 * taken + 1]) & (slots.length - 1);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = taken;
    }
  }

  private static int hash(long first, long second) {
    return (int) Hashing.finish(Hashing.combine(first, second));
  }
}
