package org.rapidash.arrow;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;
import org.rapidash.table.Relation;
import org.rapidash.table.Validity;

/** One field's chunks, end to end. */
final class Chunks {
  /** The most rows in one {@link Piece}, so that even the widest values fit a window's reach. */
  private static final int PIECE_ROWS = Region.REACH / 64;

  /** Work on {@code count} rows of one chunk, after {@code done} rows of the whole request. */
  interface Piece {
    void read(Chunk chunk, int from, int count, int done);
  }

  /** Names the column in errors. */
  final String label;

  final Chunk[] all;
  private final int[] firstRows;

  Chunks(String label, List<Chunk> chunks) {
    this.label = label;
    all = chunks.stream().filter(chunk -> chunk.rows() > 0).toArray(Chunk[]::new);
    firstRows = new int[all.length + 1];
    for (int i = 0; i < all.length; i++) {
      long end = (long) firstRows[i] + all[i].rows();
      Unreadable.unless(end <= Relation.MAX_ROWS, "it has more than 2,000,000,000 rows");
      Unreadable.unless(
          !all[i].hasNulls() || 8 * all[i].buffers().get(0).size() >= all[i].rows(),
          "a buffer is too short");
      firstRows[i + 1] = (int) end;
    }
  }

  int rows() {
    return firstRows[all.length];
  }

  /** Checks that the values have this many bits for each row, and for {@code extra} more. */
  Chunks requireBits(long bits, int extra) {
    for (Chunk chunk : all) {
      Unreadable.unless(
          bits == 0 || 8 * chunk.values().size() / bits >= (long) chunk.rows() + extra,
          "a buffer is too short");
    }
    return this;
  }

  /** A fault that shows only when the values are read. */
  Failure corrupt(String reason) {
    return Unreadable.explain(label, new Unreadable(reason));
  }

  void forEachPiece(int from, int count, Piece piece) {
    int found = Arrays.binarySearch(firstRows, from);
    int index = found >= 0 ? found : -found - 2;
    for (int done = 0; done < count; ) {
      int start = from + done - firstRows[index];
      Chunk chunk = all[index];
      int size = Math.min(PIECE_ROWS, Math.min(count - done, chunk.rows() - start));
      piece.read(chunk, start, size, done);
      done += size;
      index += start + size == chunk.rows() ? 1 : 0;
    }
  }

  Validity validity() {
    if (Arrays.stream(all).noneMatch(Chunk::hasNulls)) {
      return Validity.COMPLETE;
    }
    return (from, count, out, at) ->
        forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              if (chunk.hasNulls()) {
                markNulls(chunk, start, size, out, at + done);
              }
            });
  }

  private static void markNulls(Chunk chunk, int from, int count, Bitmap out, int at) {
    ByteBuffer window = chunk.buffers().get(0).window(from >>> 3);
    int index = chunk.buffers().get(0).index(from >>> 3);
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
