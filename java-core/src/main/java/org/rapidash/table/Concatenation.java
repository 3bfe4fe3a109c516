package org.rapidash.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;

/** Views columns end to end as one. No row is read or copied for that. */
public final class Concatenation {
  private static final int MAX_ROWS = Relation.MAX_ROWS / 2;

  /** Work on {@code count} rows of one part, after {@code done} rows of the whole request. */
  private interface Piece {
    void read(Column part, int from, int count, int done);
  }

  private final Column[] parts;
  private final int[] starts;

  private Concatenation(List<? extends Column> columns) {
    parts = columns.stream().filter(part -> part.rows() > 0).toArray(Column[]::new);
    starts = new int[parts.length + 1];
    for (int i = 0; i < parts.length; i++) {
      starts[i + 1] = Math.addExact(starts[i], parts[i].rows());
    }
  }

  /** Two columns of one representation, so that they get one numbering. */
  static Column of(Column first, Column second) {
    requireRoom(Math.max(first.rows(), second.rows()));
    return join(List.of(first, second));
  }

  /**
   * The parts of one column, which {@code label} names in errors. Each may have a dictionary of its
   * own, or none, and a part of the null type goes with any other.
   */
  public static Column of(String label, List<Column> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    Column like = parts.stream().filter(part -> !isUntyped(part)).findFirst().orElse(parts.get(0));
    List<Column> same = new ArrayList<>(parts);
    same.replaceAll(part -> part != like && isUntyped(part) ? missing(like, part.rows()) : part);
    if (same.stream().allMatch(CategoryColumn.class::isInstance)) {
      return CategoryColumn.join(label, same.stream().map(CategoryColumn.class::cast).toList());
    }
    same.replaceAll(
        part -> part instanceof CategoryColumn coded ? coded.decoded(new Execution(1)) : part);
    // The form of a decimal's part depends on its values: bytes, or keys on one of two scales.
    boolean needsBytes = same.stream().anyMatch(BytesColumn.class::isInstance);
    for (Column part : same) {
      if (part.type().family() == Family.NUMBER && part.type().equals(same.get(0).type())) {
        needsBytes |= !shareScale(part, same.get(0));
      } else if (part.type().family() != like.type().family() || !shareScale(part, same.get(0))) {
        throw Failure.data(
            "The parts of "
                + label
                + " differ in type: "
                + like.type().label()
                + " and "
                + part.type().label()
                + ". Give them one type.");
      }
    }
    if (needsBytes) {
      same.replaceAll(part -> part instanceof KeyColumn keys ? NumberBytes.view(keys) : part);
    }
    return join(same);
  }

  private static boolean isUntyped(Column column) {
    return column.type().family() == Family.NULL;
  }

  private static boolean shareScale(Column first, Column second) {
    return !(first instanceof KeyColumn one && second instanceof KeyColumn other)
        || (one.scale().matches(other.scale())
            && one.scale().precision() == other.scale().precision());
  }

  /** A column of another's type that has no values. */
  static Column missing(Column like, int rows) {
    if (like instanceof KeyColumn keys) {
      return KeyColumn.empty(like.type(), keys.scale(), rows);
    }
    KeyColumn zeros = KeyColumn.empty(like.type(), Scale.INTEGER, rows);
    if (like instanceof CategoryColumn coded) {
      Column none = missing(coded.dictionary(), 1);
      return CategoryColumn.of(rows, zeros, zeros.validity, none, coded.isOrdered());
    }
    BytesReader blanks =
        (from, count, out) -> {
          out.reserve(count, 0);
          for (int i = 0; i < count; i++) {
            out.endAt(out.end());
          }
        };
    return new BytesColumn(like.type(), rows, blanks, zeros.validity);
  }

  /** Returns a number of rows if twice as many fit an array. */
  static int requireRoom(int rows) {
    if (rows > MAX_ROWS) {
      throw Failure.limit(
          "Two different columns can be compared on at most 1,000,000,000 rows on one machine."
              + " Use Spark for a larger table.");
    }
    return rows;
  }

  /** Columns that are all keys on one scale, or all bytes. */
  static Column join(List<? extends Column> columns) {
    Concatenation all = new Concatenation(columns);
    Column first = columns.get(0);
    int rows = all.starts[all.parts.length];
    // The parts' validities cover NaN already.
    return first instanceof KeyColumn keys
        ? new KeyColumn(first.type(), keys.scale(), rows, all::readKeys, all.validity())
        : new BytesColumn(first.type(), rows, all::appendBytes, all.validity());
  }

  private void readKeys(int from, int count, long[] out) {
    forEachPiece(
        from,
        count,
        (part, start, size, done) -> {
          long[] keys = done == 0 ? out : new long[size];
          ((KeyColumn) part).read(start, size, keys);
          if (done > 0) {
            System.arraycopy(keys, 0, out, done, size);
          }
        });
  }

  private void appendBytes(int from, int count, Slices out) {
    forEachPiece(
        from, count, (part, start, size, done) -> ((BytesColumn) part).append(start, size, out));
  }

  private Validity validity() {
    if (Arrays.stream(parts).allMatch(part -> part.validity == Validity.COMPLETE)) {
      return Validity.COMPLETE;
    }
    return (from, count, out, at) ->
        forEachPiece(
            from,
            count,
            (part, start, size, done) -> part.validity.markMissing(start, size, out, at + done));
  }

  private void forEachPiece(int from, int count, Piece piece) {
    int found = Arrays.binarySearch(starts, from);
    for (int part = found >= 0 ? found : -found - 2, done = 0; done < count; part++) {
      int size = Math.min(count - done, starts[part + 1] - from - done);
      piece.read(parts[part], from + done - starts[part], size, done);
      done += size;
    }
  }
}
