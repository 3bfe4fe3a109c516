package org.rapidash.arrow;

import com.google.flatbuffers.FlatBufferBuilder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.compare.VectorEqualsVisitor;
import org.apache.arrow.vector.complex.RunEndEncodedVector;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.rapidash.support.Failure;

/**
 * Finds the chunks in Arrow Java's vectors. The table holds a reference to each buffer, and gives
 * it back when it is closed. No other class loads a vector's class.
 */
public final class ArrowVectors {
  /** A dictionary as the latest batch had it. {@code copy} is null where it is read in place. */
  private record Entries(List<Long> addresses, List<Chunk> chunks, FieldVector copy) {}

  private final DictionaryProvider provider;

  /** Whether the source might write into a buffer that it has handed over. */
  private final boolean mayOverwrite;

  private final List<org.apache.arrow.flatbuf.Field> fields = new ArrayList<>();
  private final List<List<Chunk>> columns = new ArrayList<>();
  private final Map<Long, Entries> dictionaries = new HashMap<>();
  private final List<Runnable> releases = new ArrayList<>();
  private long rows;

  private ArrowVectors(VectorSchemaRoot root, DictionaryProvider provider, boolean mayOverwrite) {
    this.provider = provider;
    this.mayOverwrite = mayOverwrite;
    for (FieldVector vector : root.getFieldVectors()) {
      FlatBufferBuilder builder = new FlatBufferBuilder();
      builder.finish(asInFiles(vector).getField(builder));
      fields.add(org.apache.arrow.flatbuf.Field.getRootAsField(builder.dataBuffer()));
      columns.add(new ArrayList<>());
    }
  }

  /** One batch. {@code provider} is null where no dictionaries are given. */
  public static ArrowTable of(VectorSchemaRoot root, DictionaryProvider provider) {
    ArrowVectors vectors = new ArrowVectors(root, provider, false);
    return vectors.table(() -> vectors.add(root));
  }

  /** All batches that the reader has left. */
  public static ArrowTable of(ArrowReader reader) {
    // These two load each batch into new buffers. Others may fill the same ones again.
    boolean isIpc = reader instanceof ArrowStreamReader || reader instanceof ArrowFileReader;
    ArrowVectors vectors = new ArrowVectors(reading(reader::getVectorSchemaRoot), reader, !isIpc);
    return vectors.table(
        () -> {
          while (reading(reader::loadNextBatch)) {
            VectorSchemaRoot root = reading(reader::getVectorSchemaRoot);
            vectors.add(root);
            if (vectors.mayOverwrite) {
              root.allocateNew();
            }
          }
        });
  }

  private interface ReaderCall<T> {
    T get() throws IOException;
  }

  private static <T> T reading(ReaderCall<T> call) {
    try {
      if (!Thread.currentThread().isInterrupted()) {
        return call.get();
      }
    } catch (IOException | RuntimeException cause) {
      if (!Thread.currentThread().isInterrupted()) {
        Failure failure = Failure.data("Cannot read the Arrow reader's batches: " + cause);
        failure.initCause(cause);
        throw failure;
      }
    }
    throw new CancellationException();
  }

  private ArrowTable table(Runnable fill) {
    Runnable release = () -> releases.forEach(Runnable::run);
    try {
      fill.run();
      return new ArrowTable("", rows, fields, fields.size(), columns::get, release);
    } catch (RuntimeException | Error failed) {
      release.run();
      throw failed;
    }
  }

  /** An encoded vector has the type of its indices, and a file's field that of its values. */
  private Field asInFiles(FieldVector vector) {
    Field field = vector.getField();
    DictionaryEncoding encoding = field.getDictionary();
    if (encoding == null) {
      return field;
    }
    if (!(field.getType() instanceof ArrowType.Int indices)) {
      throw Failure.data(
          "Vector '" + field.getName() + "' has a dictionary, but holds no indices.");
    }
    Field values = dictionaryOf(vector).getField();
    FieldType type =
        new FieldType(
            true,
            values.getType(),
            new DictionaryEncoding(encoding.getId(), encoding.isOrdered(), indices),
            values.getMetadata().isEmpty() ? field.getMetadata() : values.getMetadata());
    return new Field(field.getName(), type, values.getChildren());
  }

  private FieldVector dictionaryOf(FieldVector vector) {
    long id = vector.getField().getDictionary().getId();
    Dictionary dictionary = provider == null ? null : provider.lookup(id);
    if (dictionary == null) {
      throw Failure.data(
          "Vector '"
              + vector.getName()
              + "' needs dictionary "
              + id
              + ". Pass a DictionaryProvider that has it.");
    }
    return dictionary.getVector();
  }

  private void add(VectorSchemaRoot root) {
    List<FieldVector> vectors = root.getFieldVectors();
    for (int i = 0; i < vectors.size(); i++) {
      FieldVector vector = vectors.get(i);
      if (vector.getValueCount() != root.getRowCount()) {
        throw Failure.data(
            "Vector '"
                + vector.getName()
                + "' has "
                + vector.getValueCount()
                + " values, but its root has "
                + root.getRowCount()
                + " rows. Call setRowCount after filling the vectors.");
      }
      if (root.getRowCount() > 0) {
        columns.get(i).add(retain(vector));
      }
    }
    rows += root.getRowCount();
  }

  private Chunk retain(FieldVector vector) {
    List<Region> buffers = new ArrayList<>();
    for (ArrowBuf buffer : vector.getFieldBuffers()) {
      buffer.getReferenceManager().retain();
      releases.add(buffer.getReferenceManager()::release);
      buffers.add(Region.of(buffer.capacity(), Region.WINDOW_BITS, buffer::nioBuffer));
    }
    List<Chunk> inner = List.of();
    if (vector.getField().getDictionary() != null) {
      long id = vector.getField().getDictionary().getId();
      Entries entries = entries(dictionaryOf(vector), dictionaries.get(id));
      dictionaries.put(id, entries);
      inner = entries.chunks();
    } else if (vector instanceof RunEndEncodedVector runs) {
      inner = List.of(retain(runs.getRunEndsVector()), retain(runs.getValuesVector()));
    }
    boolean hasNulls = !buffers.isEmpty() && vector.getNullCount() > 0;
    return new Chunk(vector.getValueCount(), hasNulls, buffers, inner);
  }

  /** Batches share a dictionary for as long as it stays, or only grows. */
  private Entries entries(FieldVector vector, Entries last) {
    if (mayOverwrite) {
      boolean isSame = last != null && VectorEqualsVisitor.vectorEquals(last.copy(), vector, null);
      return isSame ? last : copy(vector);
    }
    // A buffer that is retained cannot have been given to another dictionary.
    List<Long> addresses = vector.getFieldBuffers().stream().map(ArrowBuf::memoryAddress).toList();
    if (last == null || !last.addresses().equals(addresses)) {
      return new Entries(addresses, new ArrayList<>(List.of(retain(vector))), null);
    }
    if (last.chunks().get(0).rows() < vector.getValueCount()) {
      last.chunks().set(0, retain(vector));
    }
    return last;
  }

  private Entries copy(FieldVector vector) {
    FieldVector copy = vector.getField().createVector(vector.getAllocator());
    releases.add(copy::close);
    copy.setInitialCapacity(vector.getValueCount());
    copy.allocateNew();
    for (int i = 0; i < vector.getValueCount(); i++) {
      copy.copyFromSafe(i, i, vector);
    }
    copy.setValueCount(vector.getValueCount());
    return new Entries(List.of(), List.of(retain(copy)), copy);
  }
}
