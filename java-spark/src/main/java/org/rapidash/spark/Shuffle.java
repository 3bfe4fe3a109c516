package org.rapidash.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Side;
import org.rapidash.table.Hashing;
import org.rapidash.verify.block.Blocking;
import scala.Tuple2;

/** Sends the rows of a frame to the blocks of a {@link Blocking}. Ties are spread by id. */
final class Shuffle implements Serializable {
  private static final long serialVersionUID = 1L;

  private final List<Equality> equalities;
  private final String ranged;
  private final NullMode nulls;
  private final Blocking blocking;

  /** The least row of each block after the shared ones. */
  private final Rows cuts;

  /** For a table of {@code rows} rows. {@code ranged} may be null. */
  Shuffle(
      List<Equality> equalities,
      String ranged,
      NullMode nulls,
      Rows sample,
      long rows,
      int blockRows) {
    this.equalities = equalities;
    this.ranged = ranged;
    this.nulls = nulls;
    double blocksPerRow = (double) rows / Math.max(1, sample.size()) / blockRows;
    Blocking.Sample groups = new Blocking.Sample();
    forEachGroup(sample, (row, hash, marks) -> groups.add(row, hash));
    Cells values = rangedCells(sample);
    blocking =
        new Blocking(groups, blocksPerRow, (a, b) -> compare(sample, values, a, sample, values, b));
    List<Field> kept = values == null ? List.of() : List.of(values.field);
    cuts = sample.take(IntStream.of(blocking.cuts()), kept);
  }

  Blocking blocking() {
    return blocking;
  }

  /** The chunk's rows, packed by block. */
  Iterator<Tuple2<Integer, byte[]>> distribute(Rows chunk) {
    Cells values = rangedCells(chunk);
    Cells cutValues = rangedCells(cuts);
    IntStream.Builder[] entries = new IntStream.Builder[blocking.blocks()];
    IntBinaryOperator againstCut = (row, cut) -> compare(chunk, values, row, cuts, cutValues, cut);
    int[] marksAt = new int[2 * chunk.size()];
    int[] blockAt = new int[2 * chunk.size()];
    forEachGroup(
        chunk,
        (row, hash, marks) -> {
          int block = blocking.blockOf(hash, row, againstCut);
          // A row is in a block once, or it would be paired with itself.
          int slot = 2 * row + (marksAt[2 * row] == 0 || blockAt[2 * row] == block ? 0 : 1);
          marksAt[slot] |= marks;
          blockAt[slot] = block;
        });
    for (int slot = 0; slot < marksAt.length; slot++) {
      if (marksAt[slot] != 0) {
        if (entries[blockAt[slot]] == null) {
          entries[blockAt[slot]] = IntStream.builder();
        }
        entries[blockAt[slot]].add((slot / 2) << 2 | marksAt[slot]);
      }
    }
    return IntStream.range(0, entries.length)
        .filter(block -> entries[block] != null)
        .mapToObj(block -> new Tuple2<>(block, chunk.pack(entries[block].build().toArray())))
        .iterator();
  }

  private Cells rangedCells(Rows rows) {
    return ranged == null ? null : rows.cells(ranged);
  }

  private static int compare(Rows a, Cells aValues, int aRow, Rows b, Cells bValues, int bRow) {
    int order = aValues == null ? 0 : aValues.compare(aRow, bValues, bRow);
    return order != 0
        ? order
        : Long.compare(Source.scramble(a.id(aRow)), Source.scramble(b.id(bRow)));
  }

  private interface Member {
    void accept(int row, long hash, int marks);
  }

  /** Gives each row with its group, or with its two groups, or not at all if it can have none. */
  private void forEachGroup(Rows rows, Member member) {
    boolean mirrored = equalities.stream().allMatch(Equality::isMirrored);
    Hashes s = hashes(rows, Side.S);
    Hashes t = mirrored ? s : hashes(rows, Side.T);
    for (int row = 0; row < rows.size(); row++) {
      if (!s.skipped[row] && !t.skipped[row] && s.values[row] == t.values[row]) {
        member.accept(row, Hashing.finish(s.values[row]), Rows.AS_BOTH);
        continue;
      }
      if (!s.skipped[row]) {
        member.accept(row, Hashing.finish(s.values[row]), Rows.AS_S);
      }
      if (!t.skipped[row]) {
        member.accept(row, Hashing.finish(t.values[row]), Rows.AS_T);
      }
    }
  }

  private Hashes hashes(Rows rows, Side side) {
    Hashes hashes = new Hashes(rows.size());
    boolean[] missing = nulls == NullMode.SKIP ? hashes.skipped : new boolean[rows.size()];
    for (Equality equality : equalities) {
      equality.hash(rows, side, hashes.values, missing);
    }
    return hashes;
  }

  private static final class Hashes {
    final long[] values;
    final boolean[] skipped;

    Hashes(int rows) {
      values = new long[rows];
      skipped = new boolean[rows];
    }
  }
}
