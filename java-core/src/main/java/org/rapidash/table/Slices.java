package org.rapidash.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.rapidash.support.Failure;

/** Byte strings laid end to end, with padding so that each can be read in whole words. */
public final class Slices {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int PADDING = 2 * Long.BYTES;
  private static final int MAX_BYTES = Integer.MAX_VALUE - 64;

  /** The bytes of a value that {@link #prefix} orders by. */
  static final int PREFIX_BYTES = 7;

  /** The longest value that is its own {@link #digest}. The sixteenth byte holds the length. */
  private static final int SHORT = 15;

  /** For each length up to {@link #SHORT}, the bytes of the two words that belong to the value. */
  private static final long[] MASKS = new long[2 * (SHORT + 1)];

  static {
    for (int length = 0; length <= SHORT; length++) {
      MASKS[2 * length] = length >= Long.BYTES ? -1 : lowBytes(-1, length);
      MASKS[2 * length + 1] = lowBytes(-1, Math.max(0, length - Long.BYTES));
    }
  }

  private byte[] bytes = new byte[64];
  private int[] starts = new int[8];
  private long[] scratch = {};
  private int size;

  public int size() {
    return size;
  }

  public Slices clear() {
    size = 0;
    return this;
  }

  /** Keeps only the first values. */
  public void truncate(int count) {
    size = count;
  }

  /** The bytes in use, which is where the next value starts. */
  public int end() {
    return starts[size];
  }

  /** Makes room for more values, and returns the array to write their bytes to. */
  public byte[] reserve(int values, long length) {
    long needed = end() + length + PADDING;
    if (needed > bytes.length) {
      if (needed > MAX_BYTES) {
        throw Failure.limit(
            "A column's values are too long: a batch of them exceeds 2 GiB. Leave the column out,"
                + " or replace it by a digest.");
      }
      bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, 2 * needed));
    }
    if (size + values >= starts.length) {
      starts = Arrays.copyOf(starts, (int) Math.min(MAX_BYTES, 2L * (size + values)));
    }
    return bytes;
  }

  /** Ends the next value, for which there is room, at this place in the array. */
  public void endAt(int place) {
    starts[++size] = place;
  }

  /** The array of the values' starts, where a reader with room may write {@code count} more. */
  public int[] claimEnds(int count) {
    size += count;
    return starts;
  }

  /** Adds a value of up to two words, for which there is room. */
  public void addShort(long first, long second, int length) {
    int at = end();
    WORDS.set(bytes, at, first);
    WORDS.set(bytes, at + Long.BYTES, second);
    endAt(at + length);
  }

  /**
   * An array that a reader may use as it likes. Readers have no state, since threads share them.
   */
  public long[] scratch(int words) {
    scratch = scratch.length < words ? new long[words] : scratch;
    return scratch;
  }

  public void add(byte[] value) {
    add(value, 0, value.length);
  }

  public void add(Slices other, int index) {
    add(other.bytes, other.starts[index], other.length(index));
  }

  public void addAll(Slices other) {
    int shift = end();
    System.arraycopy(other.bytes, 0, reserve(other.size, other.end()), shift, other.end());
    for (int i = 1; i <= other.size; i++) {
      endAt(shift + other.starts[i]);
    }
  }

  public void add(byte[] source, int from, int length) {
    System.arraycopy(source, from, reserve(1, length), end(), length);
    endAt(end() + length);
  }

  /** The array that holds the values, until more are added. */
  public byte[] bytes() {
    return bytes;
  }

  /** Where each value starts in {@link #bytes}, and then where the last one ends. */
  public int[] starts() {
    return starts;
  }

  public boolean isAscii() {
    int whole = end() / Long.BYTES * Long.BYTES;
    long bits = lowBytes(word(whole), end() - whole);
    for (int at = 0; at < whole; at += Long.BYTES) {
      bits |= word(at);
    }
    return (bits & 0x8080808080808080L) == 0;
  }

  public int length(int index) {
    return starts[index + 1] - starts[index];
  }

  public byte[] get(int index) {
    return Arrays.copyOfRange(bytes, starts[index], starts[index + 1]);
  }

  /** Compares unsigned bytes, which for UTF-8 is the order of code points. */
  public int compare(int index, Slices other, int otherIndex) {
    return Arrays.compareUnsigned(
        bytes,
        starts[index],
        starts[index + 1],
        other.bytes,
        other.starts[otherIndex],
        other.starts[otherIndex + 1]);
  }

  public boolean same(int index, Slices other, int otherIndex) {
    int left = length(index);
    if (left != other.length(otherIndex)) {
      return false;
    }
    int at = starts[index];
    int otherAt = other.starts[otherIndex];
    for (; left >= Long.BYTES; left -= Long.BYTES, at += Long.BYTES, otherAt += Long.BYTES) {
      if (word(at) != other.word(otherAt)) {
        return false;
      }
    }
    return lowBytes(word(at) ^ other.word(otherAt), left) == 0;
  }

  /**
   * Writes two words for each of the first values: a short value and its length, or else a
   * fingerprint and a mark. Returns whether all were short.
   */
  boolean digest(int count, long[] out) {
    boolean allShort = true;
    for (int i = 0; i < count; i++) {
      int at = starts[i];
      int length = starts[i + 1] - at;
      if (length <= SHORT) {
        out[2 * i] = word(at) & MASKS[2 * length];
        out[2 * i + 1] = (word(at + Long.BYTES) & MASKS[2 * length + 1]) | (long) length << 56;
      } else {
        out[2 * i] = fingerprint(i);
        out[2 * i + 1] = Long.MIN_VALUE;
        allShort = false;
      }
    }
    return allShort;
  }

  /** Whether a digest with this second word is the value itself. */
  static boolean isWhole(long second) {
    return second >= 0;
  }

  /** A hash: equal values share it, and different ones almost never do. */
  public long fingerprint(int index) {
    int at = starts[index];
    int left = starts[index + 1] - at;
    long hash = left;
    for (; left >= Long.BYTES; left -= Long.BYTES, at += Long.BYTES) {
      hash = Hashing.combine(hash, word(at));
    }
    return Hashing.finish(Hashing.combine(hash, lowBytes(word(at), left)));
  }

  /** Writes each value's {@link #fingerprint}. Short values take no loop of their own. */
  void fingerprints(long[] out, int first) {
    byte[] all = bytes;
    int[] bounds = starts;
    for (int i = 0, count = size; i < count; i++) {
      int at = bounds[i];
      int length = bounds[i + 1] - at;
      long hash = length;
      if (length >= 3 * Long.BYTES) {
        out[first + i] = fingerprint(i);
        continue;
      }
      if (length >= Long.BYTES) {
        hash = Hashing.combine(hash, (long) WORDS.get(all, at));
      }
      if (length >= 2 * Long.BYTES) {
        hash = Hashing.combine(hash, (long) WORDS.get(all, at + Long.BYTES));
      }
      long rest = lowBytes((long) WORDS.get(all, at + (length & -Long.BYTES)), length & 7);
      out[first + i] = Hashing.finish(Hashing.combine(hash, rest));
    }
  }

  /**
   * Writes each value as one word, and returns whether that tells all of them apart: none is
   * longer, and none ends in a zero byte, which would look like padding.
   */
  boolean words(long[] out, int first) {
    byte[] all = bytes;
    int[] bounds = starts;
    int misfits = 0;
    for (int i = 0, count = size; i < count; i++) {
      int at = bounds[i];
      int length = bounds[i + 1] - at;
      long word = (long) WORDS.get(all, at) & MASKS[2 * (length & SHORT)];
      out[first + i] = word;
      misfits |= length ^ (Long.BYTES - (Long.numberOfLeadingZeros(word) >>> 3));
    }
    return misfits == 0;
  }

  /**
   * A key that orders values by their bytes from {@code depth} on, as far as {@link #PREFIX_BYTES}
   * tell. Its lowest byte exceeds that number exactly if the value goes on.
   */
  long prefix(int index, int depth) {
    int left = length(index) - depth;
    long leading = lowBytes(word(starts[index] + depth), Math.min(left, PREFIX_BYTES));
    return (Long.reverseBytes(leading) | Math.min(left, PREFIX_BYTES + 1)) ^ Long.MIN_VALUE;
  }

  private long word(int at) {
    return (long) WORDS.get(bytes, at);
  }

  private static long lowBytes(long word, int count) {
    return word & ((1L << (Byte.SIZE * count)) - 1);
  }
}
