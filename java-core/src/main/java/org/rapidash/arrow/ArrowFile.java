package org.rapidash.arrow;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.flatbuf.DictionaryEncoding;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Int;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/**
 * An uncompressed Arrow IPC file or stream, mapped into memory. Its columns read the mapping
 * directly, so none may be used after {@link #close}.
 *
 * <p>Only Arrow's metadata classes are used. Its vectors would slow the engine's start, need access
 * to the JDK's internals, and trust the file's offsets.
 */
public final class ArrowFile implements AutoCloseable {
  private final Path path;
  private final Mapping file;
  private final Layout layout;
  private final List<String> names = new ArrayList<>();
  private final List<Field> fields = new ArrayList<>();
  private final List<FieldPlace> places = new ArrayList<>();
  private long rows;

  private ArrowFile(Path path, Mapping file) {
    this.path = path;
    this.file = file;
    layout = new Layout(file);
    FieldPlace place = FieldPlace.FIRST;
    for (int i = 0; i < layout.schema.fieldsLength(); i++) {
      Field field = layout.schema.fields(i);
      names.add(field.name() == null ? "" : field.name());
      fields.add(field);
      places.add(place);
      place = place.after(field);
    }
    for (Layout.Batch batch : layout.batches) {
      Unreadable.unless(batch.metadata().length() >= 0, "a batch has a negative length");
      rows = Math.addExact(rows, batch.metadata().length());
    }
  }

  public static ArrowFile open(Path path) {
    return open(path, Mapping.WINDOW_BITS);
  }

  static ArrowFile open(Path path, int windowBits) {
    Mapping file;
    try {
      file = new Mapping(path, windowBits);
    } catch (NoSuchFileException absent) {
      throw Failure.data("There is no file '" + path + "'.");
    } catch (IOException unreadable) {
      throw Failure.data("Cannot open '" + path + "': " + unreadable.getMessage());
    }
    try {
      return new ArrowFile(path, file);
    } catch (RuntimeException fault) {
      file.unmap();
      throw explain("'" + path + "'", fault);
    }
  }

  /** Corrupt metadata shows as any unchecked exception of the FlatBuffers accessors. */
  private static Failure explain(String what, RuntimeException fault) {
    if (fault instanceof Failure failure) {
      return failure;
    }
    String reason = fault instanceof Unreadable ? fault.getMessage() : "its metadata is corrupt";
    return Failure.data(
        "Cannot read " + what + ": " + reason + ". Write it again as an uncompressed Arrow file.");
  }

  public long rows() {
    return rows;
  }

  /** The name of each top-level field. */
  public List<String> names() {
    return List.copyOf(names);
  }

  /** Whether a field's values can be compared. */
  public boolean canRead(int field) {
    return Columns.canRead(fields.get(field));
  }

  public Column column(int field) {
    if (field >= fields.size()) {
      throw Failure.data("'" + path + "' changed while it was being read. Try again.");
    }
    String label = "column '" + names.get(field) + "' of '" + path + "'";
    try {
      if (!canRead(field)) {
        throw Failure.constraint(label + " has a type that cannot be compared. Leave it out.");
      }
      return column(fields.get(field), places.get(field), label);
    } catch (RuntimeException fault) {
      throw explain(label, fault);
    }
  }

  /** A text field whose strings spell numbers: decimals, {@code inf} or {@code -inf}. */
  public Column spelledNumbers(int field) {
    return Decimals.spelled((BytesColumn) column(field));
  }

  private Column column(Field field, FieldPlace place, String label) {
    DictionaryEncoding encoding = field.dictionary();
    if (encoding == null) {
      return values(field, layout.batches, place, label);
    }
    List<Layout.Batch> parts = layout.dictionaries.getOrDefault(encoding.id(), List.of());
    Column dictionary = values(field, parts, FieldPlace.FIRST, label);
    Chunks chunks = new Chunks(file, label, layout.batches, place, 2, false);
    Int type = encoding.indexType();
    FixedWidth width =
        type == null ? FixedWidth.INT32 : FixedWidth.integer(type.bitWidth(), type.isSigned());
    KeyReader indices = width.indexReader(chunks, dictionary.rows());
    if (dictionary.rows() == 0) {
      // Then every row must be null, and needs some entry to point at.
      dictionary = oneMissingValue(dictionary);
    }
    return CategoryColumn.of(
        chunks.rows(), indices, chunks.validity(), dictionary, encoding.isOrdered());
  }

  private static Column oneMissingValue(Column like) {
    if (like instanceof KeyColumn keys) {
      return KeyColumn.empty(like.type(), keys.scale(), 1);
    }
    Slices value = new Slices();
    value.add(new byte[0]);
    return BytesColumn.of(like.type(), value, Validity.of(Bitmap.full(1)));
  }

  private Column values(Field field, List<Layout.Batch> batches, FieldPlace place, String label) {
    int buffers = FieldPlace.ownBuffers(field);
    return Columns.of(
        field, new Chunks(file, label, batches, place, buffers, FieldPlace.isView(field)));
  }

  @Override
  public void close() {
    file.unmap();
  }
}
