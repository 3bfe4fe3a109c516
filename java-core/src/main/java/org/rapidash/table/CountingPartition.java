package org.rapidash.table;

import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Partitions all rows by one column with few codes: each thread counts its share of the rows, then
 * writes them straight to their places. Two passes, and four bytes a row.
 */
final class CountingPartition {
  /** With more codes, the places being written do not stay in the cache. */
  private static final int MAX_CODES = 1 << 17;

  private CountingPartition() {}

  static boolean suits(Codes codes, Execution execution) {
    return codes.isDense()
        && codes.size() <= Math.min(execution.threshold(MAX_CODES), 2L * codes.rows());
  }

  static Partition of(Codes codes, boolean skipMissing, Execution execution) {
    int rows = codes.rows();
    int shares = Math.min(execution.threads(), rows / execution.taskRows() + 1);
    int[][] places = new int[shares][codes.size()];
    execution.forEach(shares, share -> visit(codes, share, places, null, execution));
    IntList starts = new IntList();
    int kept = 0;
    // Rows that are left out go behind the others, which spares the second pass a branch.
    int dropped = rows;
    for (int code = 0; code < codes.size(); code++) {
      int count = 0;
      for (int[] share : places) {
        count += share[code];
      }
      int place;
      if (count < 2 || (skipMissing && code == codes.missingCode())) {
        dropped -= count;
        place = dropped;
      } else {
        starts.add(kept);
        place = kept;
        kept += count;
      }
      for (int[] share : places) {
        int own = share[code];
        share[code] = place;
        place += own;
      }
    }
    starts.add(kept);
    int[] entries = new int[rows];
    execution.forEach(shares, share -> visit(codes, share, places, entries, execution));
    return new Partition(entries, starts.toArray(), false);
  }

  /** Advances each row's counter, and writes the row there if there are entries to write. */
  private static void visit(
      Codes codes, int share, int[][] places, int[] entries, Execution execution) {
    int from = (int) ((long) codes.rows() * share / places.length);
    int to = (int) ((long) codes.rows() * (share + 1) / places.length);
    long[] block = new long[Math.min(KeyReader.BLOCK, to - from)];
    for (int start = from; start < to; start += KeyReader.BLOCK) {
      execution.check();
      int count = Math.min(KeyReader.BLOCK, to - start);
      codes.read(start, count, block);
      if (entries == null) {
        count(block, count, places[share]);
      } else {
        place(block, count, places[share], start, entries);
      }
    }
  }

  private static void count(long[] block, int count, int[] counts) {
    for (int i = 0; i < count; i++) {
      counts[(int) block[i]]++;
    }
  }

  private static void place(long[] block, int count, int[] next, int firstRow, int[] entries) {
    for (int i = 0; i < count; i++) {
      entries[next[(int) block[i]]++] = firstRow + i;
    }
  }
}
