package org.rapidash.arrow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Int;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Concatenation;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Validity;

/** Reads the fields whose rows point at their values: dictionaries and runs. */
final class Encodings {
  private Encodings() {}

  /** Batches that follow each other with one dictionary make one part. */
  @SuppressWarnings("ReferenceEquality") // Such batches share the list.
  static Column dictionary(Field field, String label, List<Chunk> chunks) {
    List<Column> parts = new ArrayList<>();
    int from = 0;
    do {
      List<Chunk> entries = chunks.isEmpty() ? List.of() : chunks.get(from).inner();
      int to = from;
      while (to < chunks.size() && chunks.get(to).inner() == entries) {
        to++;
      }
      Column values = Columns.values(field, new Chunks(label, entries));
      parts.add(categories(field, new Chunks(label, chunks.subList(from, to)), values));
      from = to;
    } while (from < chunks.size());
    return Concatenation.of(label, parts);
  }

  private static Column categories(Field field, Chunks chunks, Column values) {
    Int type = field.dictionary().indexType();
    FixedWidth width =
        type == null ? FixedWidth.INT32 : FixedWidth.integer(type.bitWidth(), type.isSigned());
    KeyReader indices = width.indexReader(chunks, values.rows());
    boolean isOrdered = field.dictionary().isOrdered();
    Column coded = CategoryColumn.of(chunks.rows(), indices, chunks.validity(), values, isOrdered);
    return values.type().isSearchable() ? coded : OddColumns.opaque(values.type().label(), coded);
  }

  static Column runs(Field field, Chunks chunks) {
    if (field.children(1).dictionary() != null) {
      throw Failure.constraint(chunks.label + " holds runs of categories. Decode one of the two.");
    }
    List<Chunk> values = new ArrayList<>();
    List<Chunk> ends = new ArrayList<>();
    for (Chunk chunk : chunks.all) {
      ends.add(chunk.inner().get(0));
      values.add(chunk.inner().get(1));
      Unreadable.unless(chunk.inner().get(0).rows() == chunk.inner().get(1).rows(), "a run is cut");
    }
    Column own = Columns.values(field.children(0), new Chunks(chunks.label, ends));
    int[] tableEnds = endsInTable(chunks, (KeyColumn) own);
    KeyReader indices =
        (from, count, out) -> {
          int run = Math.abs(Arrays.binarySearch(tableEnds, from) + 1);
          for (int i = 0; i < count; i++) {
            while (tableEnds[run] <= from + i) {
              run++;
            }
            out[i] = run;
          }
        };
    Column entries = Columns.of(field.children(1), chunks.label, values);
    CategoryColumn coded =
        CategoryColumn.of(chunks.rows(), indices, Validity.COMPLETE, entries, false);
    return entries.type().isSearchable()
        ? coded.decoded(new Execution(1))
        : OddColumns.opaque(entries.type().label(), coded);
  }

  /** Each batch counts its ends from its own start, and they may go beyond its last row. */
  private static int[] endsInTable(Chunks chunks, KeyColumn own) {
    int[] ends = new int[own.rows()];
    int run = 0;
    int start = 0;
    for (Chunk chunk : chunks.all) {
      long end = 0;
      for (int left = chunk.inner().get(0).rows(); left > 0; left--, run++) {
        Unreadable.unless(own.key(run) > end, "a run is empty");
        end = own.key(run);
        ends[run] = start + (int) Math.min(end, chunk.rows());
      }
      Unreadable.unless(end >= chunk.rows(), "a run is cut");
      start += chunk.rows();
    }
    return ends;
  }
}
