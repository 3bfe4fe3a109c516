package org.rapidash.arrow;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Type;
import org.rapidash.arrow.IpcMetadata.Batch;
import org.rapidash.support.Failure;

/**
 * Finds the chunks of an Arrow IPC file or stream in its mapping.
 *
 * <p>Only Arrow's metadata classes are used. Its vectors would slow the engine's start, need access
 * to the JDK's internals, and trust the file's offsets.
 */
public final class ArrowFile {
  /**
   * What a program needs to know to read the file with another Arrow library.
   *
   * @param isMappable whether {@link #open} reads its columns
   * @param unreadable the fields of which not even the missing rows are known, with the reason
   * @param foreignTypes the types that pyarrow lacks
   */
  public record Outline(
      boolean isStream,
      boolean isCompressed,
      boolean isMappable,
      boolean replacesDictionary,
      List<Long> batchRows,
      Map<Integer, String> unreadable,
      List<ForeignTypes.Tag> foreignTypes) {}

  private final Path path;
  private final Region file;
  private final IpcMetadata metadata;
  private final List<Field> fields = new ArrayList<>();
  private final List<FieldPlace> places = new ArrayList<>();
  private final int locatedFields;

  private ArrowFile(Path path, Region file) {
    this.path = path;
    this.file = file;
    metadata = new IpcMetadata(file);
    FieldPlace place = FieldPlace.FIRST;
    int certain = 0;
    for (int i = 0; i < metadata.schema.fieldsLength(); i++) {
      fields.add(metadata.schema.fields(i));
      places.add(place);
      certain += place.isGuessed() ? 0 : 1;
      place = place.after(fields.get(i));
    }
    boolean isSound = !place.isGuessed() || metadata.batches.stream().allMatch(place::ends);
    locatedFields = isSound ? fields.size() : certain;
  }

  /** Maps a file. Closing the table unmaps it. */
  public static ArrowTable open(Path path) {
    return open(path, Region.WINDOW_BITS);
  }

  static ArrowTable open(Path path, int windowBits) {
    return read(path, map(path, windowBits), ArrowFile::table);
  }

  public static Outline outline(Path path) {
    Region file = map(path, Region.WINDOW_BITS);
    Outline outline = read(path, file, ArrowFile::outline);
    unmap(file);
    return outline;
  }

  private Outline outline() {
    List<Long> batchRows = new ArrayList<>();
    for (Batch batch : metadata.batches) {
      batchRows.add(batch.metadata().length());
    }
    Map<Integer, String> unreadable = new HashMap<>();
    for (int i = 0; i < fields.size(); i++) {
      if (i >= locatedFields || !FieldPlace.isKnown(fields.get(i))) {
        unreadable.put(
            i, i >= locatedFields ? ArrowTable.NOT_LOCATED : Columns.refusal(fields.get(i)));
      }
    }
    return new Outline(
        metadata.isStream,
        metadata.isCompressed,
        !metadata.isCompressed && isLittleEndian(),
        metadata.replacesDictionary,
        batchRows,
        unreadable,
        ForeignTypes.find(metadata));
  }

  private static <T> T read(Path path, Region file, Function<ArrowFile, T> reader) {
    try {
      return reader.apply(new ArrowFile(path, file));
    } catch (RuntimeException fault) {
      unmap(file);
      throw Unreadable.explain("'" + path + "'", fault);
    }
  }

  private boolean isLittleEndian() {
    return metadata.schema.endianness() == Endianness.Little;
  }

  private ArrowTable table() {
    if (metadata.isCompressed || !isLittleEndian()) {
      throw Failure.data(
          "Cannot read '"
              + path
              + "' in place: it is "
              + (metadata.isCompressed ? "compressed" : "big-endian")
              + ". Write it again as an uncompressed Arrow file"
              + (metadata.isCompressed ? ", or give Table.of a reader that decompresses." : "."));
    }
    long rows = 0;
    for (Batch batch : metadata.batches) {
      rows = Math.addExact(rows, batch.metadata().length());
    }
    return new ArrowTable(
        " of '" + path + "'", rows, fields, locatedFields, this::chunks, () -> unmap(file));
  }

  private List<Chunk> chunks(int index) {
    Field field = fields.get(index);
    FieldPlace place = places.get(index);
    if (field.dictionary() == null) {
      return values(field, place, metadata.batches);
    }
    long id = field.dictionary().id();
    var dictionaries = new IdentityHashMap<List<Batch>, List<Chunk>>();
    Function<List<Batch>, List<Chunk>> entries = parts -> values(field, FieldPlace.FIRST, parts);
    FieldPlace end = place.afterOwn(null);
    return ofEach(
        metadata.batches,
        batch -> {
          List<Batch> parts = batch.dictionaries().getOrDefault(id, List.of());
          return place.chunk(batch, end, dictionaries.computeIfAbsent(parts, entries));
        });
  }

  private static List<Chunk> values(Field field, FieldPlace place, List<Batch> batches) {
    return ofEach(batches, batch -> values(field, place, batch));
  }

  private static Chunk values(Field field, FieldPlace place, Batch batch) {
    FieldPlace end = place.afterOwn(field);
    List<Chunk> inner = List.of();
    if (field.typeType() == Type.RunEndEncoded) {
      Field ends = field.children(0);
      inner = List.of(values(ends, end, batch), values(field.children(1), end.after(ends), batch));
    }
    return place.chunk(batch, end, inner);
  }

  private static List<Chunk> ofEach(List<Batch> batches, Function<Batch, Chunk> locate) {
    List<Chunk> chunks = new ArrayList<>();
    for (Batch batch : batches) {
      if (batch.metadata().length() != 0) {
        Chunk chunk = locate.apply(batch);
        Unreadable.unless(
            chunk.rows() == batch.metadata().length(),
            "a column's length differs from its batch's");
        chunks.add(chunk);
      }
    }
    return chunks;
  }

  private static Region map(Path path, int windowBits) {
    try (FileChannel channel = FileChannel.open(path)) {
      return Region.of(
          channel.size(),
          windowBits,
          (start, length) -> channel.map(FileChannel.MapMode.READ_ONLY, start, length));
    } catch (NoSuchFileException absent) {
      throw Failure.data("There is no file '" + path + "'.");
    } catch (IOException unreadable) {
      throw Failure.data("Cannot open '" + path + "': " + unreadable.getMessage());
    }
  }

  /**
   * Gives the address space and the file back at once, where the collector might never. No thread
   * may read afterwards.
   */
  private static void unmap(Region file) {
    try {
      Class<?> unsafe = Class.forName("sun.misc.Unsafe");
      var instance = unsafe.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      for (ByteBuffer window : file.windows) {
        unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), window);
      }
    } catch (ReflectiveOperationException | RuntimeException unavailable) {
      // Then the collector unmaps it.
    }
  }
}
