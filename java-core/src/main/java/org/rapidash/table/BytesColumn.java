package org.rapidash.table;

/** A column of byte strings that compare as its values do: text, binary or {@link NumberBytes}. */
public final class BytesColumn extends Column {
  private static final int COPIED_ROWS = 1 << 17;
  private static final int COPIED_BYTES = 1 << 24;

  private final BytesReader reader;

  public BytesColumn(ColumnType type, int rows, BytesReader reader, Validity validity) {
    super(type, rows, validity);
    this.reader = reader;
  }

  /** A column over values in memory. */
  public static BytesColumn of(ColumnType type, Slices values, Validity validity) {
    BytesReader reader =
        (from, count, out) -> {
          for (int i = 0; i < count; i++) {
            out.add(values, from + i);
          }
        };
    return new BytesColumn(type, values.size(), reader, validity);
  }

  /** A column with other values, and the same rows missing. */
  public BytesColumn withValues(ColumnType type, BytesReader values) {
    return new BytesColumn(type, rows(), values, validity);
  }

  /** Replaces the content of {@code out} by the values of these rows, and returns it. */
  public Slices read(int from, int count, Slices out) {
    reader.append(from, count, out.clear());
    return out;
  }

  void append(int from, int count, Slices out) {
    reader.append(from, count, out);
  }

  /** Each row's fingerprint, for one thread to read. */
  public KeyReader fingerprints() {
    Slices values = new Slices();
    return (from, count, out) -> {
      for (int done = 0; done < count; done += KeyReader.BLOCK) {
        read(from + done, Math.min(KeyReader.BLOCK, count - done), values).fingerprints(out, done);
      }
    };
  }

  /**
   * Each row's value as a key that is equal just for equal values, for one thread to read. On
   * meeting a value for which a key is too short, it calls {@code misfit}, which must throw.
   */
  public KeyReader words(Runnable misfit) {
    Slices values = new Slices();
    return (from, count, out) -> {
      for (int done = 0; done < count; done += KeyReader.BLOCK) {
        if (!read(from + done, Math.min(KeyReader.BLOCK, count - done), values).words(out, done)) {
          misfit.run();
        }
      }
    };
  }

  @Override
  public BytesColumn head(int count) {
    return new BytesColumn(type(), count, reader, validity);
  }

  @Override
  public BytesColumn slice(int start, int size) {
    BytesReader shifted = (from, count, out) -> reader.append(start + from, count, out);
    return new BytesColumn(type(), size, shifted, validity.from(start));
  }

  BytesColumn as(ColumnType type) {
    return withValues(type, reader);
  }

  @Override
  public BytesColumn take(int[] selected) {
    BytesReader view =
        (from, count, out) -> {
          for (int i = 0; i < count; i++) {
            append(selected[from + i], 1, out);
          }
        };
    // Scattered reads are slow, so a sample is copied. A long selection could outgrow an array.
    Slices copy = new Slices();
    while (selected.length <= COPIED_ROWS
        && copy.size() < selected.length
        && copy.end() < COPIED_BYTES) {
      view.append(copy.size(), 1, copy);
    }
    return copy.size() == selected.length
        ? of(type(), copy, takeValidity(selected))
        : new BytesColumn(type(), selected.length, view, takeValidity(selected));
  }
}
