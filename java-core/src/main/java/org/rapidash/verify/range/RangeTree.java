package org.rapidash.verify.range;

import java.util.Arrays;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;

/**
 * A static range tree. A search takes O(log^k n) steps for each box, and the full tree takes O(n
 * log^(k-1) n) space.
 *
 * <p>A layer holds some points, sorted by one dimension. Halving that array gives its nodes, and a
 * node's inner layer holds the same points, sorted by the next dimension. Little of this is ever
 * built: buckets are scanned, a node gets its inner layer only once searches keep coming back to
 * it, and a layer is sorted only when its bounding box fails to answer one. A tree that still
 * outgrows its allowance of memory drops its layers, and goes on as a {@link KdTree}.
 */
final class RangeTree implements Forest.Tree {
  /** Building an inner layer costs about as much as this many scans of its node. */
  private static final int SCANS_BEFORE_BUILDING = 4;

  /** The headers and fields of a layer and its arrays. */
  private static final int LAYER_BYTES = 160;

  private final Points points;
  private final int start;
  private final int end;
  private final int bucket;
  private final Sorter sorter;
  private final Execution execution;
  private long bytesLeft;
  private Layer root;
  private KdTree replacement;

  RangeTree(
      Points points,
      int from,
      int to,
      int bucket,
      long bytesPerPoint,
      Sorter sorter,
      Execution execution) {
    this.points = points;
    this.start = from;
    this.end = to;
    this.bucket = bucket;
    this.sorter = sorter;
    this.execution = execution;
    bytesLeft = bytesPerPoint * (to - from);
  }

  @Override
  public void search(Query query) {
    if (replacement != null) {
      replacement.search(query);
      return;
    }
    if (root == null) {
      int[] all = new int[end - start];
      Arrays.setAll(all, i -> start + i);
      bytesLeft -= (long) Integer.BYTES * all.length;
      root = new Layer(0, all, 0, all.length, query);
    }
    root.search(query);
    if (bytesLeft < 0) {
      root = null;
      replacement = new KdTree(points, start, end, bucket, execution);
    }
  }

  private final class Layer {
    private final int dimension;
    private final int size;
    private final long[] box = new long[2 * points.dimensions()];

    /** Until the layer is sorted, its points are a range of its parent's array. */
    private int[] members;

    private int offset;
    private long[] codes;

    /** By node, where node i has the children 2i and 2i + 1. */
    private Layer[] inner;

    private byte[] scans;

    Layer(int dimension, int[] members, int from, int to, Query query) {
      this.dimension = dimension;
      this.members = members;
      offset = from;
      size = to - from;
      bytesLeft -= LAYER_BYTES + (long) Long.BYTES * box.length;
      query.steps += size;
      for (int d = 0; d < points.dimensions(); d++) {
        execution.check();
        long[] all = points.coordinates[d];
        long min = Long.MAX_VALUE;
        long max = Long.MIN_VALUE;
        for (int i = from; i < to; i++) {
          min = Math.min(min, all[members[i]]);
          max = Math.max(max, all[members[i]]);
        }
        box[2 * d] = min;
        box[2 * d + 1] = max;
      }
    }

    void search(Query query) {
      Query.Overlap overlap = query.overlap(box, 0);
      if (overlap == Query.Overlap.ALL) {
        query.report(size, points.rows[members[offset]]);
      } else if (overlap == Query.Overlap.PART) {
        if (codes == null) {
          sort(query);
        }
        long low = query.low[dimension];
        long high = query.high[dimension];
        for (long hole : query.holes[dimension]) {
          if (hole >= low && hole <= high) {
            searchBetween(low, hole - 1, query);
            low = hole + 1;
          }
        }
        searchBetween(low, high, query);
      }
    }

    private void sort(Query query) {
      members = Arrays.copyOfRange(members, offset, offset + size);
      offset = 0;
      codes = new long[size];
      long[] all = points.coordinates[dimension];
      for (int i = 0; i < size; i++) {
        codes[i] = all[members[i]];
      }
      sorter.sort(codes, members, 0, size);
      query.steps += size;
      int nodes = isLast() ? 0 : size / bucket;
      inner = new Layer[nodes];
      scans = new byte[nodes];
      bytesLeft -= (long) (Long.BYTES + Integer.BYTES) * size + (long) Long.BYTES * nodes;
    }

    private boolean isLast() {
      return dimension == points.dimensions() - 1;
    }

    private void searchBetween(long low, long high, Query query) {
      int first = low <= codes[0] ? 0 : countUpTo(low - 1, query);
      int stop = high >= codes[size - 1] ? size : countUpTo(high, query);
      if (first >= stop) {
        return;
      }
      if (isLast()) {
        query.report(stop - first, points.rows[members[first]]);
      } else {
        cover(1, 0, size, first, stop, query);
      }
    }

    private int countUpTo(long code, Query query) {
      int from = 0;
      int to = size;
      while (from < to) {
        query.steps++;
        int middle = (from + to) >>> 1;
        if (codes[middle] <= code) {
          from = middle + 1;
        } else {
          to = middle;
        }
      }
      return from;
    }

    /** Searches the further dimensions in those parts of a node that lie in [first, stop). */
    private void cover(int node, int from, int to, int first, int stop, Query query) {
      if (to <= first || from >= stop || query.isAnswered()) {
        return;
      }
      if (to - from <= bucket) {
        scan(Math.max(from, first), Math.min(to, stop), query);
      } else if (from < first || to > stop) {
        int middle = (from + to) >>> 1;
        cover(2 * node, from, middle, first, stop, query);
        cover(2 * node + 1, middle, to, first, stop, query);
      } else if (scans[node] < SCANS_BEFORE_BUILDING) {
        scans[node]++;
        execution.check();
        scan(from, to, query);
      } else {
        if (inner[node] == null) {
          inner[node] = new Layer(dimension + 1, members, from, to, query);
        }
        inner[node].search(query);
      }
    }

    private void scan(int from, int to, Query query) {
      query.steps += to - from;
      for (int i = from; i < to; i++) {
        if (query.accepts(points.coordinates, members[i], dimension + 1)) {
          query.report(1, points.rows[members[i]]);
        }
      }
    }
  }
}
