package org.rapidash.arrow;

import java.util.List;

/**
 * One field of one batch, from a file or a vector.
 *
 * @param buffers the validity, then the values, offsets or views, then the text
 * @param inner a dictionary's first batch and its deltas, in a list that all its users share; or
 *     the ends and the values of runs; or nothing
 */
record Chunk(int rows, boolean hasNulls, List<Region> buffers, List<Chunk> inner) {
  Region values() {
    return buffers.get(1);
  }

  boolean isNull(int row) {
    return hasNulls && (buffers.get(0).getByte(row >>> 3) >> (row & 7) & 1) == 0;
  }
}
