package org.rapidash.table;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Splits the groups of a partition by one more equality, with a stable sort of each group by its
 * codes. Threads take runs of small groups, or the buckets of a large one. Linear time, and at most
 * 20 bytes an entry.
 */
final class Refinement {
  private static final int RUN = 1 << 14;

  /** A larger group does not fit the cache, and would leave other threads idle. */
  private static final int LARGE_GROUP = 1 << 18;

  /** The groups that one task found. */
  private static final class Piece {
    int[] entries;
    int size;
    final IntList ends = new IntList();
  }

  private record Buffers(Entries entries, Sorter sorter, SingletonFilter singletons) {}

  private final Partition base;
  private final Encoding encoding;
  private final boolean skipMissing;
  private final Execution execution;

  private Refinement(Partition base, Encoding encoding, boolean skipMissing, Execution execution) {
    this.base = base;
    this.encoding = encoding;
    this.skipMissing = skipMissing;
    this.execution = execution;
  }

  /** Two different columns need a two-sided {@code base}. */
  static Partition refine(
      Partition base, Encoding encoding, boolean skipMissing, Execution execution) {
    return new Refinement(base, encoding, skipMissing, execution).run();
  }

  private Partition run() {
    int[] runs = base.runs(execution.threshold(RUN));
    Piece[][] pieces = new Piece[runs.length - 1][];
    execution.forEach(
        pieces.length,
        () ->
            new Buffers(
                new Entries(Entries.Layout.VALUES),
                new Sorter(execution),
                new SingletonFilter(execution)),
        (buffers, run) -> {
          int from = base.start(runs[run]);
          int count = base.start(runs[run + 1]) - from;
          pieces[run] =
              count > execution.threshold(LARGE_GROUP) && runs[run + 1] == runs[run] + 1
                  ? splitLarge(from, count)
                  : new Piece[] {splitSmall(runs[run], runs[run + 1], buffers)};
        });
    List<Piece> all = new ArrayList<>();
    for (Piece[] some : pieces) {
      all.addAll(List.of(some));
    }
    return join(all);
  }

  private Piece splitSmall(int firstGroup, int endGroup, Buffers buffers) {
    int offset = base.start(firstGroup);
    int count = base.start(endGroup) - offset;
    Entries entries = buffers.entries().resize(count);
    load(offset, count, entries);
    int[] ends = buffers.singletons().drop(entries, base, firstGroup, endGroup);
    Piece piece = new Piece();
    piece.entries = new int[entries.size];
    int from = 0;
    for (int to : ends) {
      buffers.sorter().sort(entries.keys, entries.values, from, to);
      addRuns(entries, from, to, piece);
      from = to;
    }
    buffers.singletons().note(count, piece.size);
    return piece;
  }

  private Piece[] splitLarge(int offset, int count) {
    Scatter scatter =
        new Scatter(
            execution,
            count,
            Entries.Layout.VALUES,
            () -> (from, size, block) -> load(offset + from, size, block));
    Piece[] pieces = new Piece[scatter.buckets()];
    scatter.forEachSorted(
        (bucket, sorted) -> {
          pieces[bucket] = new Piece();
          pieces[bucket].entries = new int[sorted.size];
          addRuns(sorted, 0, sorted.size, pieces[bucket]);
        });
    return pieces;
  }

  private void load(int from, int count, Entries into) {
    int[] entries = base.entries();
    System.arraycopy(entries, from, into.values, 0, count);
    if (encoding.s() == encoding.t()) {
      encoding.s().gather(entries, from, count, into.keys, 0);
      return;
    }
    for (int i = 0; i < count; i++) {
      int entry = entries[from + i];
      into.keys[i] = entry >= 0 ? encoding.s().key(entry) : encoding.t().key(~entry);
    }
  }

  private void addRuns(Entries sorted, int from, int to, Piece piece) {
    long[] keys = sorted.keys;
    int[] values = sorted.values;
    // No code is the least long, so that stands for skipping none.
    long skipped = skipMissing ? encoding.s().missingCode() : Long.MIN_VALUE;
    for (int start = from; start < to - 1; start++) {
      long key = keys[start];
      if (keys[start + 1] == key) {
        int end = start + 2;
        while (end < to && keys[end] == key) {
          end++;
        }
        boolean hasBothSides = values[start] >= 0 && values[end - 1] < 0;
        if (key != skipped && (hasBothSides || !base.isTwoSided())) {
          for (int i = start; i < end; i++) {
            piece.entries[piece.size++] = values[i];
          }
          piece.ends.add(piece.size);
        }
        start = end - 1;
      }
    }
  }

  private Partition join(List<Piece> pieces) {
    int size = 0;
    int groups = 0;
    for (Piece piece : pieces) {
      size += piece.size;
      groups += piece.ends.size();
    }
    int[] entries = new int[size];
    int[] starts = new int[groups + 1];
    int at = 0;
    int group = 0;
    for (Piece piece : pieces) {
      System.arraycopy(piece.entries, 0, entries, at, piece.size);
      for (int i = 0; i < piece.ends.size(); i++) {
        starts[++group] = at + piece.ends.get(i);
      }
      at += piece.size;
    }
    return new Partition(entries, starts, base.isTwoSided());
  }
}
