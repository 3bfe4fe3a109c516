package org.rapidash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.dictionary.Dictionary;
import org.apache.arrow.vector.dictionary.DictionaryProvider.MapDictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Tables over Arrow Java's vectors. */
class VectorsTest {
  private static final Rule KEY = Rule.parse("not(s.id == t.id)");
  private static final DictionaryEncoding ENCODING = new DictionaryEncoding(7, false, null);

  private final BufferAllocator allocator = new RootAllocator();

  /** Throws if a buffer is still held. */
  @AfterEach
  void nothingLeaks() {
    allocator.close();
  }

  private VectorSchemaRoot ids(int rows) {
    BigIntVector ids = new BigIntVector("id", allocator);
    for (int row = 0; row < rows; row++) {
      ids.setSafe(row, row);
    }
    ids.setValueCount(rows);
    return VectorSchemaRoot.of(ids);
  }

  private static void fill(VarCharVector vector, String... values) {
    vector.reset();
    for (int row = 0; row < values.length; row++) {
      vector.setSafe(row, values[row].getBytes(UTF_8));
    }
    vector.setValueCount(values.length);
  }

  private static long count(Table table, String rule) {
    return table.countViolations(Rule.parse(rule));
  }

  private static void assertRefused(String words, Supplier<?> call) {
    String message = assertThrows(RapidashException.class, call::get).getMessage();
    assertTrue(message.contains(words), message);
  }

  @Test
  void aTableReadsTheBufferItselfAndNoCopy() {
    try (VectorSchemaRoot root = ids(100_000)) {
      long allocated = allocator.getAllocatedMemory();
      try (Table table = Table.of(root)) {
        assertTrue(table.verify(KEY).holds());
      }
      try (Table madeBefore = Table.of(root)) {
        root.getVector("id").getDataBuffer().setLong(Long.BYTES * 99_999L, 5);
        try (Table madeAfter = Table.of(root)) {
          assertEquals(2, madeAfter.countViolations(KEY));
          // A copy on the heap would have been taken before the change.
          assertEquals(2, madeBefore.countViolations(KEY));
          assertEquals(allocated, allocator.getAllocatedMemory());
        }
      }
    }
  }

  @Test
  void aTableKeepsItsBuffersUntilItAndItsSearchesAreClosed() {
    VectorSchemaRoot root = ids(100_000);
    Table table = Table.of(root);
    root.close();
    assertTrue(table.verify(KEY).holds());
    assertTrue(allocator.getAllocatedMemory() > 0);
    Discovery search = table.discover();
    table.close();
    search.close();
    assertEquals(0, allocator.getAllocatedMemory());
  }

  @Test
  void dictionariesComeFromTheProvider() {
    FieldType type = new FieldType(true, ENCODING.getIndexType(), ENCODING);
    try (VarCharVector entries = new VarCharVector("entries", allocator);
        IntVector indices = new IntVector("id", type, allocator)) {
      fill(entries, "b", "a", "b");
      List.of(0, 1, 2).forEach(row -> indices.setSafe(row, row));
      indices.setValueCount(4);
      VectorSchemaRoot root = VectorSchemaRoot.of(indices);
      assertRefused("'id' needs dictionary 7", () -> Table.of(root));
      var provider = new MapDictionaryProvider(new Dictionary(entries, ENCODING));
      try (Table table = Table.of(root, provider)) {
        assertEquals(2, table.countViolations(KEY));
        assertEquals(1, count(table, "not(s.id < 'b')"));
        assertEquals(1, count(table, "not(s.id is null)"));
      }
      indices.set(1, 3);
      try (Table table = Table.of(root, provider)) {
        assertRefused("outside its dictionary", () -> table.countViolations(KEY));
      }
    }
  }

  @Test
  void aListStopsOnlyTheRulesThatCompareIt() {
    try (VectorSchemaRoot plain = ids(3);
        ListVector tags = ListVector.empty("tags", allocator)) {
      tags.addOrGetVector(FieldType.nullable(new ArrowType.Utf8()));
      tags.allocateNew();
      tags.startNewValue(1);
      tags.endValue(1, 0);
      tags.setValueCount(3);
      try (Table table = Table.of(VectorSchemaRoot.of(tags, plain.getVector(0)))) {
        assertEquals(List.of("id"), table.columns());
        assertTrue(table.verify(KEY).holds());
        assertEquals(2, count(table, "not(s.tags is null)"));
        assertRefused("holds lists", () -> count(table, "not(s.tags == t.tags)"));
      }
    }
  }

  @Test
  void aRootWhoseRowCountWasNotSetIsRefused() {
    try (VectorSchemaRoot root = ids(0)) {
      try (Table empty = Table.of(root)) {
        assertEquals(0, empty.countViolations(KEY));
      }
      root.getVector(0).setValueCount(2);
      assertRefused("Call setRowCount", () -> Table.of(root));
    }
  }

  @Test
  void aReaderThatFillsTheSameBuffersAgainChangesNoEarlierBatch() throws IOException {
    try (ArrowReader reader = new Refilling(-1);
        Table table = Table.of(reader)) {
      assertEquals(8, table.rows());
      assertTrue(table.verify(KEY).holds());
      assertEquals(4, count(table, "not(s.half == 'half 0')"));
      assertEquals(4, count(table, "not(s.half == 'half 1')"));
    }
  }

  @Test
  void aReaderThatFailsLeavesNothingHeld() throws IOException {
    try (ArrowReader reader = new Refilling(2)) {
      assertRefused("the source went away", () -> Table.of(reader));
    }
  }

  @Test
  void anInterruptStopsTheReading() throws IOException {
    try (Refilling reader = new Refilling(-1)) {
      Thread.currentThread().interrupt();
      assertThrows(CancellationException.class, () -> Table.of(reader));
      assertTrue(Thread.interrupted());
      assertEquals(0, reader.batches);
    }
  }

  /** Four batches of two rows, written over each other, as is their dictionary. */
  private final class Refilling extends ArrowReader {
    private final int failingBatch;
    int batches;

    Refilling(int failingBatch) {
      super(VectorsTest.this.allocator);
      this.failingBatch = failingBatch;
    }

    @Override
    protected Schema readSchema() {
      return new Schema(
          List.of(
              Field.nullable("id", new ArrowType.Int(32, true)),
              new Field("half", new FieldType(true, new ArrowType.Utf8(), ENCODING), null)));
    }

    @Override
    public boolean loadNextBatch() throws IOException {
      if (batches == failingBatch) {
        throw new IOException("the source went away");
      }
      if (batches == 4) {
        return false;
      }
      VectorSchemaRoot root = getVectorSchemaRoot();
      if (batches == 0) {
        root.allocateNew();
      }
      fill((VarCharVector) lookup(ENCODING.getId()).getVector(), "half " + batches / 2);
      for (int row = 0; row < 2; row++) {
        ((IntVector) root.getVector("id")).set(row, 2 * batches + row);
        ((IntVector) root.getVector("half")).set(row, 0);
      }
      root.setRowCount(2);
      batches++;
      return true;
    }

    @Override
    public long bytesRead() {
      return 0;
    }

    @Override
    protected void closeReadSource() {}
  }
}
