package org.rapidash.table;

import java.util.Objects;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.support.RowSet;

/** A column's values as they lie in the input. Nothing is read until it is asked for. */
public abstract sealed class Column permits KeyColumn, BytesColumn, CategoryColumn {
  private final ColumnType type;
  private final int rows;

  final Validity validity;

  private final Lazy<RowSet> missing = new Lazy<>();
  private final Lazy<RowSet> present = new Lazy<>();

  Column(ColumnType type, int rows, Validity validity) {
    this.type = type;
    this.rows = rows;
    this.validity = Objects.requireNonNull(validity);
  }

  public final ColumnType type() {
    return type;
  }

  public final int rows() {
    return rows;
  }

  /** Whether discovery tries {@code <} and its relatives on this column. */
  public boolean isOrdered() {
    return type.family().isOrdered();
  }

  /** A view of the first rows. */
  public abstract Column head(int count);

  /** A view of so many rows, from one on. */
  public abstract Column slice(int from, int count);

  /** False where it is known without reading that no row is missing. */
  public final boolean mayHaveMissing() {
    return validity != Validity.COMPLETE;
  }

  /** The given rows, in their given order. */
  public abstract Column take(int[] selected);

  public final boolean isMissing(int row) {
    if (validity == Validity.COMPLETE) {
      return false;
    }
    Bitmap bit = new Bitmap(1);
    validity.markMissing(row, 1, bit, 0);
    return bit.get(0);
  }

  /** Sets bit i for each missing row {@code from + i} of a block. */
  public final void markMissing(int from, int count, Bitmap out) {
    validity.markMissing(from, count, out, 0);
  }

  /** A column of this type without any value. */
  public final Column allMissing(int count) {
    return Concatenation.missing(this, count);
  }

  /** The missing rows: {@link RowSet#NONE} itself if there are none. */
  public final RowSet missing(Execution execution) {
    if (validity == Validity.COMPLETE) {
      return RowSet.NONE;
    }
    return missing.get(
        execution,
        () -> {
          Bitmap marked = new Bitmap(rows);
          execution.forRanges(
              rows, (from, to) -> validity.markMissing(from, to - from, marked, from));
          return marked.isEmpty() ? RowSet.NONE : marked;
        });
  }

  public final boolean hasMissing(Execution execution) {
    return missing(execution) != RowSet.NONE;
  }

  /** The rows that have a value: {@link RowSet#ALL} itself if all do. */
  public final RowSet present(Execution execution) {
    return present.get(execution, () -> missing(execution).complement());
  }

  /** Whether any row has a value. Seldom reads more than the first. */
  public final boolean hasValues(Execution execution) {
    return rows > 0 && (!isMissing(0) || missing(execution).count(rows) < rows);
  }

  final Validity takeValidity(int[] selected) {
    if (validity == Validity.COMPLETE) {
      return validity;
    }
    Bitmap taken = new Bitmap(selected.length);
    for (int i = 0; i < selected.length; i++) {
      validity.markMissing(selected[i], 1, taken, i);
    }
    return Validity.of(taken);
  }
}
