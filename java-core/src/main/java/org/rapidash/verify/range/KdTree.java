package org.rapidash.verify.range;

import java.util.SplittableRandom;
import org.rapidash.support.Execution;

/**
 * A static k-d tree that permutes its points in place. A search takes O(n^(1 - 1/k)) steps for each
 * box. Beside the points it keeps one bounding box for each node, so its space is linear.
 *
 * <p>Node i has the children 2i and 2i + 1, which halve its range at the median. A node is split
 * when a search first needs its children.
 */
final class KdTree implements Forest.Tree {
  private static final byte UNSPLIT = 0;

  private final Points points;
  private final int start;
  private final int end;
  private final int bucket;
  private final Execution execution;
  private final int boxLength;
  private final long[] boxes;

  /** For each node, one more than the dimension that splits it. */
  private final byte[] splits;

  private final SplittableRandom pivots = new SplittableRandom(0);
  private boolean measured;

  KdTree(Points points, int from, int to, int bucket, Execution execution) {
    this.points = points;
    this.start = from;
    this.end = to;
    this.bucket = bucket;
    this.execution = execution;
    int leaves = (to - from) / bucket;
    boxLength = 2 * points.dimensions();
    boxes = new long[Math.multiplyExact(2 * leaves, boxLength)];
    splits = new byte[leaves];
  }

  @Override
  public void search(Query query) {
    if (!measured) {
      measure(1, start, end, query);
      measured = true;
    }
    search(1, start, end, query);
  }

  private void search(int node, int from, int to, Query query) {
    Query.Overlap overlap = query.overlap(boxes, node * boxLength);
    if (overlap == Query.Overlap.NONE) {
      return;
    }
    if (overlap == Query.Overlap.ALL) {
      query.report(to - from, points.rows[from]);
    } else if (to - from <= bucket) {
      points.scan(from, to, query);
    } else {
      int middle = (from + to) >>> 1;
      if (splits[node] == UNSPLIT) {
        split(node, from, middle, to, query);
      }
      search(2 * node, from, middle, query);
      if (!query.isAnswered()) {
        search(2 * node + 1, middle, to, query);
      }
    }
  }

  /** Dimensions take turns, but one in which all points agree loses its turn. */
  private void split(int node, int from, int middle, int to, Query query) {
    int dimension = splits[node / 2] % points.dimensions();
    int box = node * boxLength;
    // Some dimension varies, since a query matches all or none of a set of equal points.
    while (boxes[box + 2 * dimension] == boxes[box + 2 * dimension + 1]) {
      dimension = (dimension + 1) % points.dimensions();
    }
    splits[node] = (byte) (dimension + 1);
    select(points.coordinates[dimension], from, middle, to, query);
    measure(2 * node, from, middle, query);
    measure(2 * node + 1, middle, to, query);
  }

  /** Quickselect: leaves no code before {@code middle} greater than any from there on. */
  private void select(long[] codes, int from, int middle, int to, Query query) {
    int first = from;
    int last = to - 1;
    while (first < last) {
      execution.check();
      query.steps += last - first + 1;
      long pivot = codes[pivots.nextInt(first, last + 1)];
      int left = first;
      int right = last;
      while (left <= right) {
        while (codes[left] < pivot) {
          left++;
        }
        while (codes[right] > pivot) {
          right--;
        }
        if (left <= right) {
          points.swap(left++, right--);
        }
      }
      if (middle <= right) {
        last = right;
      } else if (middle >= left) {
        first = left;
      } else {
        return;
      }
    }
  }

  private void measure(int node, int from, int to, Query query) {
    query.steps += to - from;
    for (int d = 0; d < points.dimensions(); d++) {
      execution.check();
      long[] codes = points.coordinates[d];
      long min = Long.MAX_VALUE;
      long max = Long.MIN_VALUE;
      for (int point = from; point < to; point++) {
        min = Math.min(min, codes[point]);
        max = Math.max(max, codes[point]);
      }
      boxes[node * boxLength + 2 * d] = min;
      boxes[node * boxLength + 2 * d + 1] = max;
    }
  }
}
