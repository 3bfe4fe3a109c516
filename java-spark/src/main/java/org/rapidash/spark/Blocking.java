package org.rapidash.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Side;
import org.rapidash.table.Hashing;
import scala.Tuple2;

/**
 * Says which block each row goes to, so that s and t of a violation share a block, or lie in two
 * blocks of one large group.
 *
 * <p>A group is known by the hash of its equalities' values. Small groups share the first blocks. A
 * group that the sample shows to be large has blocks of its own, cut by ranges of one column, with
 * ties spread by id. Without equalities the table is one group. The sample and the hash decide only
 * how even the blocks are: no answer rests on them.
 *
 * <p>An equality between two columns may send a row to one block as s and to another as t. Its
 * place within a group is the same for both, so it never lies in two blocks that meet.
 */
final class Blocking implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A group that fills this share of a block would make the shared ones uneven. */
  private static final double LARGE_SHARE = 0.25;

  /** The blocks {@code [from, to)} of a large group. */
  record Group(int from, int to) implements Serializable {}

  private final List<Equality> equalities;
  private final String ranged;
  private final NullMode nulls;
  private final int sharedBlocks;
  private final Map<Long, Group> large = new LinkedHashMap<>();

  /** The least row of each block after the shared ones. */
  private final Rows cuts;

  /** A blocking for a table of {@code rows} rows. {@code ranged} may be null. */
  Blocking(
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
    Map<Long, List<Integer>> groups = new LinkedHashMap<>();
    forEachGroup(
        sample,
        (row, hash, marks) -> groups.computeIfAbsent(hash, h -> new ArrayList<>()).add(row));
    long entries = groups.values().stream().mapToLong(List::size).sum();
    groups.values().removeIf(members -> members.size() * blocksPerRow < LARGE_SHARE);
    entries -= groups.values().stream().mapToLong(List::size).sum();
    sharedBlocks = (int) Math.max(1, Math.ceil(entries * blocksPerRow));

    Cells values = rangedCells(sample);
    List<Integer> least = new ArrayList<>();
    for (Map.Entry<Long, List<Integer>> group : groups.entrySet()) {
      List<Integer> members = group.getValue();
      members.sort((a, b) -> compare(sample, values, a, sample, values, b));
      int count = (int) Math.min(members.size(), Math.ceil(members.size() * blocksPerRow));
      int from = sharedBlocks + least.size();
      large.put(group.getKey(), new Group(from, from + count));
      for (long block = 0; block < count; block++) {
        least.add(members.get((int) (block * members.size() / count)));
      }
    }
    List<Field> kept = values == null ? List.of() : List.of(values.field);
    cuts = sample.take(least.stream().mapToInt(row -> row), kept);
  }

  int blocks() {
    return sharedBlocks + cuts.size();
  }

  /** The groups that have several blocks. */
  List<Group> splitGroups() {
    return large.values().stream().filter(group -> group.to() - group.from() > 1).toList();
  }

  /** The chunk's rows, packed by block. */
  Iterator<Tuple2<Integer, byte[]>> distribute(Rows chunk) {
    Cells values = rangedCells(chunk);
    Cells cutValues = rangedCells(cuts);
    IntStream.Builder[] entries = new IntStream.Builder[blocks()];
    int[] marksAt = new int[2 * chunk.size()];
    int[] blockAt = new int[2 * chunk.size()];
    forEachGroup(
        chunk,
        (row, hash, marks) -> {
          int block = blockOf(hash, chunk, values, row, cutValues);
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

  private int blockOf(long hash, Rows chunk, Cells values, int row, Cells cutValues) {
    Group group = large.get(hash);
    if (group == null) {
      return Math.floorMod(hash, sharedBlocks);
    }
    int low = group.from();
    for (int high = group.to(); high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (compare(chunk, values, row, cuts, cutValues, middle - sharedBlocks) < 0) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low;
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
