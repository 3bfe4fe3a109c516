package org.rapidash.verify.external;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/** The values of one column in a {@link RowBuffer}: keys, a category's indices, or bytes. */
final class ColumnBuffer {
  /** Among fewer rows than one in this many, single reads beat reading them all. */
  private static final int SPARSE = 16;

  private final Column like;

  /** Null for keys. */
  private final Slices values;

  private long[] keys = {};
  private boolean[] missing = {};
  private boolean hasMissing;
  private int size;

  private final long[] blockKeys = new long[KeyReader.BLOCK];
  private final Slices blockValues = new Slices();
  private final Bitmap blockMissing = new Bitmap(KeyReader.BLOCK);

  /** It takes values from columns that are stored as this one is. */
  ColumnBuffer(Column like) {
    this.like = like;
    values = like instanceof BytesColumn ? new Slices() : null;
  }

  void grow(int capacity) {
    keys = values == null ? Arrays.copyOf(keys, capacity) : keys;
    missing = Arrays.copyOf(missing, capacity);
  }

  void truncate(int rows) {
    if (hasMissing) {
      Arrays.fill(missing, rows, size, false);
      hasMissing = rows > 0;
    }
    if (values != null) {
      values.truncate(rows);
    }
    size = rows;
  }

  void addAll(Column source) {
    for (int from = 0; from < source.rows(); from += KeyReader.BLOCK) {
      int count = Math.min(KeyReader.BLOCK, source.rows() - from);
      fetch(source, from, count);
      if (values == null) {
        System.arraycopy(blockKeys, 0, keys, size, count);
      } else {
        values.addAll(blockValues);
      }
      for (int i = blockMissing.next(0, count); i < count; i = blockMissing.next(i + 1, count)) {
        missing[size + i] = true;
        hasMissing = true;
      }
      size += count;
    }
  }

  /** Rows that ascend are read a run at a time. */
  void add(Column source, int[] rows) {
    for (int i = 0, end; i < rows.length; i = end) {
      int first = rows[i];
      end = i + 1;
      while (end < rows.length
          && rows[end] >= rows[end - 1]
          && rows[end] - first < Math.min(KeyReader.BLOCK, SPARSE * (end - i + 1))) {
        end++;
      }
      fetch(source, first, rows[end - 1] - first + 1);
      for (int j = i; j < end; j++) {
        int at = rows[j] - first;
        if (values == null) {
          keys[size] = blockKeys[at];
        } else {
          values.add(blockValues, at);
        }
        hasMissing |= blockMissing.get(at);
        missing[size++] = blockMissing.get(at);
      }
    }
  }

  private void fetch(Column source, int from, int count) {
    Arrays.fill(blockMissing.words(), 0, Bitmap.words(count), 0);
    if (source instanceof BytesColumn bytes) {
      bytes.read(from, count, blockValues);
      bytes.markMissing(from, count, blockMissing);
    } else {
      keysOf(source).read(from, count, blockKeys, blockMissing);
    }
  }

  private static KeyColumn keysOf(Column column) {
    return column instanceof CategoryColumn category ? category.indices() : (KeyColumn) column;
  }

  /** At least what {@link #write} takes for these rows in so many pieces. */
  long writtenBytes(int[] rows, int count, int pieces) {
    long bytes = pieces + (Long.BYTES + 1L) * count;
    for (int i = 0; values != null && i < count; i++) {
      bytes += values.length(rows[i]);
    }
    return bytes;
  }

  /** Writes the rows {@code rows[from, to)} as one piece. */
  void write(int[] rows, int from, int to, ByteBuffer out) {
    out.put((byte) (hasMissing ? 1 : 0));
    for (int i = from; hasMissing && i < to; i++) {
      out.put((byte) (missing[rows[i]] ? 1 : 0));
    }
    if (values == null) {
      int at = out.position();
      for (int i = from; i < to; i++) {
        out.putLong(at + Long.BYTES * (i - from), keys[rows[i]]);
      }
      out.position(at + Long.BYTES * (to - from));
      return;
    }
    for (int i = from; i < to; i++) {
      int length = values.length(rows[i]);
      out.putInt(length).put(values.bytes(), values.starts()[rows[i]], length);
    }
  }

  /** Adds a piece of so many rows. */
  void read(ByteBuffer in, int count) {
    if (in.get() != 0) {
      hasMissing = true;
      for (int i = 0; i < count; i++) {
        missing[size + i] = in.get() != 0;
      }
    }
    if (values == null) {
      in.asLongBuffer().get(keys, size, count);
      in.position(in.position() + Long.BYTES * count);
    }
    for (int i = 0; values != null && i < count; i++) {
      int length = in.getInt();
      values.add(in.array(), in.arrayOffset() + in.position(), length);
      in.position(in.position() + length);
    }
    size += count;
  }

  /** Some order of the rows that puts near values together, with missing ones last. */
  int compare(int row, ColumnBuffer other, int otherRow, Execution execution) {
    if (missing[row] || other.missing[otherRow]) {
      return Boolean.compare(missing[row], other.missing[otherRow]);
    }
    if (values != null) {
      return values.compare(row, other.values, otherRow);
    }
    return like instanceof CategoryColumn category
        ? Long.compare(
            category.rank((int) keys[row], execution),
            category.rank((int) other.keys[otherRow], execution))
        : Long.compare(keys[row], other.keys[otherRow]);
  }

  /** A view, which lasts until the buffer changes. */
  Column column() {
    Validity validity = hasMissing ? this::markMissing : Validity.COMPLETE;
    if (values != null) {
      return BytesColumn.of(like.type(), values, validity);
    }
    KeyColumn column =
        new KeyColumn(like.type(), keysOf(like).scale(), size, KeyReader.of(keys), validity);
    return like instanceof CategoryColumn category ? category.withIndices(column) : column;
  }

  private void markMissing(int from, int count, Bitmap out, int at) {
    for (int i = 0; i < count; i++) {
      if (missing[from + i]) {
        out.set(at + i);
      }
    }
  }
}
