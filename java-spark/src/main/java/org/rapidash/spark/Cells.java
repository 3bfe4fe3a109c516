package org.rapidash.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.rapidash.support.Bitmap;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/** The values of one column in some rows. It grows as they are added. */
final class Cells implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final byte[] NO_BYTES = {};
  private static final int FIRST_CAPACITY = 4;

  /** A reference, and an array's header. */
  private static final int BYTES_OVERHEAD = 24;

  final Field field;
  private boolean[] missing = new boolean[FIRST_CAPACITY];

  /** Either this or {@link #values} is null. */
  private long[] keys;

  private byte[][] values;
  private int size;
  private long memory;

  Cells(Field field) {
    this.field = field;
    keys = field.hasKeys() ? new long[FIRST_CAPACITY] : null;
    values = field.hasKeys() ? null : new byte[FIRST_CAPACITY][];
  }

  /** About the bytes that the values take on the heap. */
  long memory() {
    return memory;
  }

  boolean isMissing(int row) {
    return missing[row];
  }

  void add(InternalRow row) {
    if (field.isMissing(row)) {
      add(true, 0, NO_BYTES);
    } else if (keys != null) {
      add(false, field.key(row), null);
    } else {
      add(false, 0, field.bytes(row));
    }
  }

  void add(Cells other, int row) {
    add(other.missing[row], keys == null ? 0 : other.keys[row], other.bytes(row));
  }

  private void add(boolean isMissing, long key, byte[] value) {
    if (size == missing.length) {
      missing = Arrays.copyOf(missing, 2 * size);
      keys = keys == null ? null : Arrays.copyOf(keys, 2 * size);
      values = values == null ? null : Arrays.copyOf(values, 2 * size);
    }
    if (keys != null) {
      keys[size] = key;
      memory += Long.BYTES;
    } else {
      values[size] = value;
      memory += BYTES_OVERHEAD + value.length;
    }
    missing[size++] = isMissing;
  }

  private byte[] bytes(int row) {
    return values == null ? null : values[row];
  }

  /** Compares with a row of the same column. Missing is greatest. */
  int compare(int row, Cells other, int otherRow) {
    if (missing[row] || other.missing[otherRow]) {
      return Boolean.compare(missing[row], other.missing[otherRow]);
    }
    return keys != null
        ? Long.compare(keys[row], other.keys[otherRow])
        : Arrays.compareUnsigned(values[row], other.values[otherRow]);
  }

  /** Equal values have equal hashes: in columns held alike, or in any if {@code canonical}. */
  long hash(int row, boolean canonical) {
    if (missing[row]) {
      return Long.MIN_VALUE;
    }
    if (keys != null) {
      return canonical ? hash(field.canonical(keys[row])) : keys[row];
    }
    return hash(canonical ? field.canonical(values[row]) : values[row]);
  }

  private static long hash(byte[] value) {
    long hash = value.length;
    for (byte next : value) {
      hash = Hashing.combine(hash, next);
    }
    return hash;
  }

  int packedSize(int row) {
    return 1 + (keys != null ? Long.BYTES : Integer.BYTES + values[row].length);
  }

  /** Writes whether the value is missing, and then its key, or its length and bytes. */
  void pack(int row, ByteBuffer out) {
    out.put((byte) (missing[row] ? 1 : 0));
    if (keys != null) {
      out.putLong(keys[row]);
    } else {
      out.putInt(values[row].length).put(values[row]);
    }
  }

  void unpack(ByteBuffer in) {
    boolean isMissing = in.get() != 0;
    if (keys != null) {
      add(isMissing, in.getLong(), null);
    } else {
      byte[] value = new byte[in.getInt()];
      in.get(value);
      add(isMissing, 0, value);
    }
  }

  /** All values, packed one after the other. */
  byte[] packed() {
    long length = IntStream.range(0, size).mapToLong(this::packedSize).sum();
    ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(length));
    for (int row = 0; row < size; row++) {
      pack(row, out);
    }
    return out.array();
  }

  Column column() {
    Validity validity = Validity.of(Bitmap.of(Arrays.copyOf(missing, size)));
    if (keys != null) {
      return KeyColumn.of(field.columnType(), field.scale(), size, KeyReader.of(keys), validity);
    }
    Slices slices = new Slices();
    for (int row = 0; row < size; row++) {
      slices.add(missing[row] ? NO_BYTES : field.canonical(values[row]));
    }
    return BytesColumn.of(field.columnType(), slices, validity);
  }
}
