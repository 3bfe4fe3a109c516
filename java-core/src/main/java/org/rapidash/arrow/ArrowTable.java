package org.rapidash.arrow;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.arrow.flatbuf.Field;
import org.rapidash.support.Failure;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;

/**
 * Arrow batches, from {@link ArrowFile} or {@link ArrowVectors}. Its columns read their buffers
 * directly, so none may be used after {@link #close}.
 */
public final class ArrowTable implements AutoCloseable {
  static final String NOT_LOCATED =
      "follows a column of an unknown type; write the file without that one";

  private final String origin;
  private final long rows;
  private final List<Field> fields;
  private final List<String> names = new ArrayList<>();
  private final int locatedFields;
  private final IntFunction<List<Chunk>> chunks;
  private final Runnable release;

  /** {@code origin} follows a column's name in errors. */
  ArrowTable(
      String origin,
      long rows,
      List<Field> fields,
      int locatedFields,
      IntFunction<List<Chunk>> chunks,
      Runnable release) {
    this.origin = origin;
    this.rows = rows;
    this.fields = fields;
    this.locatedFields = locatedFields;
    this.chunks = chunks;
    this.release = release;
    for (Field field : fields) {
      names.add(field.name() == null ? "" : field.name());
    }
  }

  public long rows() {
    return rows;
  }

  /** The name of each top-level field. */
  public List<String> names() {
    return List.copyOf(names);
  }

  /** Whether a field's values can be compared. For a few types, that takes a look at them. */
  public boolean canRead(int field) {
    try {
      return field < locatedFields
          && (Columns.isPlain(fields.get(field)) || column(field).type().isSearchable());
    } catch (RuntimeException fault) {
      // Damage is reported when the column is used, and must not make a search leave it out.
      return Unreadable.explain(label(field), fault).kind() != Failure.Kind.CONSTRAINT;
    }
  }

  public Column column(int field) {
    if (field >= fields.size()) {
      throw Failure.data("The columns" + origin + " changed while they were read. Try again.");
    }
    if (field >= locatedFields) {
      throw Failure.constraint(label(field) + " " + NOT_LOCATED + ".");
    }
    try {
      return Columns.of(fields.get(field), label(field), chunks.apply(field));
    } catch (RuntimeException fault) {
      throw Unreadable.explain(label(field), fault);
    }
  }

  /** A text field whose strings spell numbers: decimals, {@code inf} or {@code -inf}. */
  public Column spelledNumbers(int field) {
    return Decimals.spelled((BytesColumn) column(field));
  }

  private String label(int field) {
    return "column '" + names.get(field) + "'" + origin;
  }

  @Override
  public void close() {
    release.run();
  }
}
