package org.rapidash.verify.external;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.support.Bitmap;
import org.rapidash.support.RowSet;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.Relation;

/**
 * Some rows of a table, copied into the heap with the columns that a rule reads. Each has an id,
 * which is its position, and the sides that it may stand for. One thread uses it, again and again.
 */
final class RowBuffer {
  static final byte AS_S = 1;
  static final byte AS_T = 2;
  static final byte AS_BOTH = AS_S | AS_T;

  private final Relation like;
  private final List<String> names;
  private final ColumnBuffer[] columns;
  private int size;
  int[] ids = {};
  byte[] roles = {};

  /** It takes rows from tables whose columns are stored as this one's are. */
  RowBuffer(Relation like, Constraint rule) {
    this.like = like;
    names = rule.columns();
    columns =
        names.stream()
            .map(name -> new ColumnBuffer(like.column(name)))
            .toArray(ColumnBuffer[]::new);
  }

  int size() {
    return size;
  }

  /** Keeps only the first rows. */
  RowBuffer truncate(int rows) {
    for (ColumnBuffer column : columns) {
      column.truncate(rows);
    }
    size = rows;
    return this;
  }

  void reserve(int more) {
    if (size + more > ids.length) {
      int capacity = size + more + (size + more) / 8;
      ids = Arrays.copyOf(ids, capacity);
      roles = Arrays.copyOf(roles, capacity);
      for (ColumnBuffer column : columns) {
        column.grow(capacity);
      }
    }
  }

  /** Adds all rows of a slice, for both sides. */
  void addAll(Relation slice, int firstId) {
    reserve(slice.rows());
    for (int c = 0; c < columns.length; c++) {
      columns[c].addAll(slice.column(names.get(c)));
    }
    for (int row = 0; row < slice.rows(); row++) {
      ids[size + row] = firstId + row;
    }
    Arrays.fill(roles, size, size + slice.rows(), AS_BOTH);
    size += slice.rows();
  }

  /** Adds some rows of a slice, for both sides. */
  void add(Relation slice, int firstId, int[] rows) {
    reserve(rows.length);
    for (int c = 0; c < columns.length; c++) {
      columns[c].add(slice.column(names.get(c)), rows);
    }
    for (int row : rows) {
      ids[size] = firstId + row;
      roles[size++] = AS_BOTH;
    }
  }

  /** Adds some rows of another buffer, as they are. */
  void add(RowBuffer other, int[] rows) {
    int at = size;
    add(other.table(), 0, rows);
    for (int row : rows) {
      ids[at] = other.ids[row];
      roles[at++] = other.roles[row];
    }
  }

  /** Takes from the rows {@code [from, to)} every role but these. */
  void keepRoles(int from, int to, byte kept) {
    for (int row = from; row < to; row++) {
      roles[row] &= kept;
    }
  }

  /** Takes a role from all rows but these. */
  void restrict(byte role, RowSet rows) {
    for (int row = rows.nextAbsent(0, size); row < size; row = rows.nextAbsent(row + 1, size)) {
      roles[row] &= (byte) ~role;
    }
  }

  Bitmap having(byte role) {
    Bitmap rows = new Bitmap(size);
    long[] words = rows.words();
    for (int row = 0; row < size; row++) {
      words[row >>> 6] |= ((roles[row] & role) != 0 ? 1L : 0L) << row;
    }
    return rows;
  }

  ColumnBuffer column(String name) {
    return columns[names.indexOf(name)];
  }

  /** A view, which lasts until the buffer changes. */
  Relation table() {
    int rows = size;
    return like.with(
        rows, name -> names.contains(name) ? column(name).column() : KeyColumn.positions(rows));
  }

  /** At least what {@link #write} takes for these rows in so many pieces. */
  long writtenBytes(int[] rows, int count, int pieces) {
    long bytes = (long) Integer.BYTES * pieces + (Integer.BYTES + 1L) * count;
    for (ColumnBuffer column : columns) {
      bytes += column.writtenBytes(rows, count, pieces);
    }
    return bytes;
  }

  /** Writes the rows {@code rows[from, to)} as one piece, each with the role given for it. */
  void write(int[] rows, byte[] given, int from, int to, ByteBuffer out) {
    int at = out.putInt(to - from).position();
    for (int i = from; i < to; i++) {
      out.putInt(at + Integer.BYTES * (i - from), ids[rows[i]]);
    }
    out.position(at + Integer.BYTES * (to - from)).put(given, from, to - from);
    for (ColumnBuffer column : columns) {
      column.write(rows, from, to, out);
    }
  }

  /** Adds one piece. */
  void read(ByteBuffer in) {
    int count = in.getInt();
    reserve(count);
    in.asIntBuffer().get(ids, size, count);
    in.position(in.position() + Integer.BYTES * count).get(roles, size, count);
    for (ColumnBuffer column : columns) {
      column.read(in, count);
    }
    size += count;
  }
}
