package org.rapidash.verify.solve;

import org.rapidash.support.Bitmap;

/**
 * A set of ranks that counts its members below any limit, in O(log n). A bit for each rank and a
 * Fenwick tree over the words: 1.5 bits a rank, so ten million ranks stay in the cache.
 */
final class RankCounter {
  private final long[] words;
  private final int[] tree;

  /** Starts with the first {@code count} of all ranks, in linear time. */
  RankCounter(int[] ranks, int count) {
    words = new long[Bitmap.words(ranks.length) + 1];
    tree = new int[words.length + 1];
    for (int i = 0; i < count; i++) {
      int rank = ranks[i];
      words[rank >>> 6] |= 1L << rank;
    }
    for (int node = 1; node < tree.length; node++) {
      tree[node] += Long.bitCount(words[node - 1]);
      int parent = node + (node & -node);
      if (parent < tree.length) {
        tree[parent] += tree[node];
      }
    }
  }

  void add(int rank) {
    words[rank >>> 6] |= 1L << rank;
    for (int node = (rank >>> 6) + 1; node < tree.length; node += node & -node) {
      tree[node]++;
    }
  }

  int below(int limit) {
    int count = Long.bitCount(words[limit >>> 6] & ((1L << limit) - 1));
    for (int node = limit >>> 6; node > 0; node &= node - 1) {
      count += tree[node];
    }
    return count;
  }
}
