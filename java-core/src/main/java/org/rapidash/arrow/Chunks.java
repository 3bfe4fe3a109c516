package org.rapidash.arrow;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.RecordBatch;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;
import org.rapidash.table.Relation;
import org.rapidash.table.Validity;

/** One field's buffers in each batch that has rows, checked to lie inside their batch. */
final class Chunks {
  /** The most rows in one {@link Piece}, so that even the widest values fit a window's reach. */
  private static final int PIECE_ROWS = Mapping.REACH / 64;

  /** Buffer 0 is the validity, and buffer 1 the values, offsets or views. */
  static final class Chunk {
    int rows;
    boolean hasNulls;
    long[] starts;
    long[] lengths;
  }

  /** Work on {@code count} rows of one chunk, after {@code done} rows of the whole request. */
  interface Piece {
    void read(Chunk chunk, int from, int count, int done);
  }

  final Mapping file;
  private final String label;
  private final List<Chunk> chunks = new ArrayList<>();
  private final int[] firstRows;

  /** {@code label} names the column and its file in errors. */
  Chunks(
      Mapping file,
      String label,
      List<Layout.Batch> batches,
      FieldPlace place,
      int buffers,
      boolean isView) {
    this.file = file;
    this.label = label;
    for (Layout.Batch batch : batches) {
      Unreadable.unless(batch != null, "its dictionary is replaced between batches");
      if (batch.metadata().length() != 0) {
        chunks.add(locate(batch, place, buffers, isView));
      }
    }
    firstRows = new int[chunks.size() + 1];
    for (int i = 0; i < chunks.size(); i++) {
      long end = (long) firstRows[i] + chunks.get(i).rows;
      Unreadable.unless(end <= Relation.MAX_ROWS, "it has more than 2,000,000,000 rows");
      firstRows[i + 1] = (int) end;
    }
  }

  private static Chunk locate(Layout.Batch batch, FieldPlace place, int buffers, boolean isView) {
    RecordBatch metadata = batch.metadata();
    Unreadable.unless(metadata.compression() == null, "it is compressed");
    int views = place.views() + (isView ? 1 : 0);
    Unreadable.unless(
        place.nodes() < metadata.nodesLength() && views <= metadata.variadicBufferCountsLength(),
        "a batch lacks a column");
    long first = (long) place.buffers() + (batch.unionsHaveValidity() ? place.unions() : 0);
    long count = buffers;
    for (int view = 0; view < views; view++) {
      long extra = metadata.variadicBufferCounts(view);
      Unreadable.unless(extra >= 0 && extra <= Integer.MAX_VALUE, "a batch lacks a buffer");
      first += view < place.views() ? extra : 0;
      count += view < place.views() ? 0 : extra;
    }
    Unreadable.unless(
        first + count <= metadata.buffersLength() && count <= metadata.getByteBuffer().capacity(),
        "a batch lacks a buffer");
    FieldNode node = metadata.nodes(place.nodes());
    Unreadable.unless(
        node.length() == metadata.length()
            && node.length() > 0
            && node.length() <= Relation.MAX_ROWS,
        "a column's length differs from its batch's");
    Chunk chunk = new Chunk();
    chunk.rows = (int) node.length();
    chunk.starts = new long[(int) count];
    chunk.lengths = new long[(int) count];
    for (int i = 0; i < count; i++) {
      Buffer buffer = metadata.buffers((int) first + i);
      Unreadable.unless(
          buffer.offset() >= 0
              && buffer.length() >= 0
              && buffer.length() <= batch.bodyLength() - buffer.offset(),
          "a buffer lies outside its batch");
      chunk.starts[i] = batch.body() + buffer.offset();
      chunk.lengths[i] = buffer.length();
    }
    chunk.hasNulls = count > 0 && node.nullCount() != 0;
    Unreadable.unless(
        !chunk.hasNulls || 8 * chunk.lengths[0] >= chunk.rows, "a buffer is too short");
    return chunk;
  }

  int rows() {
    return firstRows[chunks.size()];
  }

  /** Checks that buffer 1 has this many bits for each row, and for {@code extra} more. */
  Chunks requireBits(long bits, int extra) {
    for (Chunk chunk : chunks) {
      Unreadable.unless(
          bits == 0 || 8 * chunk.lengths[1] / bits >= (long) chunk.rows + extra,
          "a buffer is too short");
    }
    return this;
  }

  /** A fault that shows only when the values are read. */
  Failure corrupt(String reason) {
    return Failure.data("Cannot read " + label + ": " + reason + ". Write the file again.");
  }

  void forEachPiece(int from, int count, Piece piece) {
    int found = Arrays.binarySearch(firstRows, from);
    int index = found >= 0 ? found : -found - 2;
    for (int done = 0; done < count; ) {
      int start = from + done - firstRows[index];
      Chunk chunk = chunks.get(index);
      int size = Math.min(PIECE_ROWS, Math.min(count - done, chunk.rows - start));
      piece.read(chunk, start, size, done);
      done += size;
      index += start + size == chunk.rows ? 1 : 0;
    }
  }

  boolean isNull(Chunk chunk, int row) {
    return chunk.hasNulls && (file.getByte(chunk.starts[0] + (row >>> 3)) >> (row & 7) & 1) == 0;
  }

  /** Null where no batch has a null. */
  Validity validity() {
    if (chunks.stream().noneMatch(chunk -> chunk.hasNulls)) {
      return null;
    }
    return (from, count, out, at) ->
        forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              if (chunk.hasNulls) {
                markNulls(chunk, start, size, out, at + done);
              }
            });
  }

  private void markNulls(Chunk chunk, int from, int count, Bitmap out, int at) {
    long position = chunk.starts[0] + (from >>> 3);
    ByteBuffer window = file.window(position);
    int index = file.index(position);
    long[] words = out.words();
    for (int done = 0, skip = from & 7; done < count; skip = 0) {
      int bits = Math.min(Byte.SIZE - skip, count - done);
      long nulls = ~window.get(index++) >> skip & ((1 << bits) - 1);
      int place = at + done;
      words[place >>> 6] |= nulls << place;
      if ((place & 63) + bits > Long.SIZE) {
        words[(place >>> 6) + 1] |= nulls >>> -place;
      }
      done += bits;
    }
  }
}
