package org.rapidash.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.rapidash.support.Bitmap;
import org.rapidash.support.RowSet;
import org.rapidash.table.Relation;

/**
 * Some rows of the frame, by column. Each has an id, made of its Spark partition and its place
 * there, and marks that say what it may stand for in the task at hand.
 */
final class Rows implements Serializable {
  static final int AS_S = 1;
  static final int AS_T = 2;
  static final int AS_BOTH = AS_S | AS_T;

  /** Marks the rows of the second block, where two meet. */
  static final int SECOND = 4;

  private static final long serialVersionUID = 1L;

  /** The codes and partitions that a table keeps may take this much for each row. */
  private static final long CACHE_BYTES_PER_ROW = 64;

  private static final long MIN_CACHE_BYTES = 32L << 20;

  private final List<Field> fields;
  private final Cells[] columns;
  private long[] ids = new long[4];
  private byte[] marks = new byte[4];
  private int size;

  Rows(List<Field> fields) {
    this.fields = List.copyOf(fields);
    columns = fields.stream().map(Cells::new).toArray(Cells[]::new);
  }

  List<Field> fields() {
    return fields;
  }

  int size() {
    return size;
  }

  long id(int row) {
    return ids[row];
  }

  long memory() {
    long memory = (long) Long.BYTES * size;
    for (Cells cells : columns) {
      memory += cells.memory();
    }
    return memory;
  }

  Cells cells(String name) {
    for (Cells cells : columns) {
      if (cells.field.name().equals(name)) {
        return cells;
      }
    }
    throw new IllegalArgumentException("no column " + name);
  }

  /** A row's values, packed. Equal rows give equal buffers. */
  ByteBuffer values(int row) {
    ByteBuffer out =
        ByteBuffer.allocate(Arrays.stream(columns).mapToInt(cells -> cells.packedSize(row)).sum());
    for (Cells cells : columns) {
      cells.pack(row, out);
    }
    return out.flip();
  }

  /** A sum of the rows' hashes, which their order does not change. */
  long checksum() {
    return IntStream.range(0, size).mapToLong(row -> Source.scramble(values(row).hashCode())).sum();
  }

  void add(long id, InternalRow row) {
    for (Cells cells : columns) {
      cells.add(row);
    }
    endRow(id, AS_BOTH);
  }

  /** Adds a row of others that have the same fields. */
  void add(Rows other, int row) {
    for (int c = 0; c < columns.length; c++) {
      columns[c].add(other.columns[c], row);
    }
    endRow(other.ids[row], other.marks[row]);
  }

  void addAll(Rows other) {
    for (int row = 0; row < other.size; row++) {
      add(other, row);
    }
  }

  private void endRow(long id, int mark) {
    if (size == ids.length) {
      ids = Arrays.copyOf(ids, 2 * size);
      marks = Arrays.copyOf(marks, 2 * size);
    }
    ids[size] = id;
    marks[size++] = (byte) mark;
  }

  /** The given rows, in their given order, with the given fields. */
  Rows take(IntStream selected, List<Field> kept) {
    Rows part = new Rows(kept);
    Cells[] from = kept.stream().map(field -> cells(field.name())).toArray(Cells[]::new);
    selected.forEachOrdered(
        row -> {
          for (int c = 0; c < from.length; c++) {
            part.columns[c].add(from[c], row);
          }
          part.endRow(ids[row], marks[row]);
        });
    return part;
  }

  /** Orders row numbers by the named columns, and then by id. */
  Comparator<Integer> order(List<String> names) {
    Cells[] ranking = names.stream().map(this::cells).toArray(Cells[]::new);
    return (a, b) -> {
      for (Cells cells : ranking) {
        int order = cells.compare(a, cells, b);
        if (order != 0) {
          return order;
        }
      }
      return Long.compare(ids[a], ids[b]);
    };
  }

  Rows sorted(List<String> names) {
    return take(IntStream.range(0, size).boxed().sorted(order(names)).mapToInt(i -> i), fields);
  }

  /** The rows whose marks, among those in {@code mask}, are {@code wanted}. */
  RowSet marked(int mask, int wanted) {
    Bitmap rows = new Bitmap(size);
    for (int row = 0; row < size; row++) {
      if ((marks[row] & mask) == wanted) {
        rows.set(row);
      }
    }
    return rows.count() == size ? RowSet.ALL : rows;
  }

  /** Rows for the shuffle. Each entry is a row's number times four, plus its marks. */
  byte[] pack(int[] entries) {
    int length = entries.length * (Long.BYTES + 1);
    for (Cells cells : columns) {
      for (int entry : entries) {
        length = Math.addExact(length, cells.packedSize(entry >> 2));
      }
    }
    ByteBuffer out = ByteBuffer.allocate(length);
    for (int entry : entries) {
      for (Cells cells : columns) {
        cells.pack(entry >> 2, out);
      }
      out.putLong(ids[entry >> 2]).put((byte) (entry & AS_BOTH));
    }
    return out.array();
  }

  void unpack(byte[] packed, int extraMarks) {
    for (ByteBuffer in = ByteBuffer.wrap(packed); in.hasRemaining(); ) {
      for (Cells cells : columns) {
        cells.unpack(in);
      }
      endRow(in.getLong(), in.get() | extraMarks);
    }
  }

  /** The rows as the kernels read them. No row may be added while the table is in use. */
  Relation table() {
    return Relation.of(
        size,
        fields.stream().map(Field::name).toList(),
        name -> cells(name).column(),
        Math.max(MIN_CACHE_BYTES, CACHE_BYTES_PER_ROW * size));
  }
}
