package org.rapidash.arrow;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rapidash.table.KeyColumn;
import org.rapidash.testing.ArrowFiles;

class MappingTest {
  private static final int END_MARKER_BYTES = 8;

  @TempDir Path folder;

  @Test
  void columnsReadTheFileItselfAndNoCopy() throws IOException {
    Path path = ArrowFiles.write(folder, 1000, row -> row);
    try (ArrowTable file = ArrowFile.open(path);
        FileChannel writer = FileChannel.open(path, StandardOpenOption.WRITE)) {
      KeyColumn column = (KeyColumn) file.column(0);
      assertEquals(999, column.key(999));

      ByteBuffer value = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      writer.write(value.putLong(-42).flip(), writer.size() - END_MARKER_BYTES - Long.BYTES);

      assertEquals(-42, column.key(999));
      assertEquals(998, column.key(998));
    }
  }

  /** Each column is several times the overlap of two windows, so every read must change window. */
  @ParameterizedTest
  @ValueSource(ints = {12, 17, 19, Region.WINDOW_BITS})
  void readsAcrossWindows(int windowBits) throws IOException {
    int rows = 100_003;
    IntToLongFunction[] columns = {row -> row * 0x9e3779b97f4a7c15L, row -> -row};
    try (ArrowTable file = ArrowFile.open(ArrowFiles.write(folder, rows, columns), windowBits)) {
      assertEquals(rows, file.rows());
      for (int field = 0; field < columns.length; field++) {
        KeyColumn column = (KeyColumn) file.column(field);
        for (int from : new int[] {0, 511, rows - 1}) {
          long[] read = new long[rows - from];
          column.read(from, read.length, read);
          assertArrayEquals(IntStream.range(from, rows).mapToLong(columns[field]).toArray(), read);
        }
      }
    }
  }
}
