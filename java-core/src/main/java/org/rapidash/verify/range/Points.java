package org.rapidash.verify.range;

import java.util.List;
import org.rapidash.table.Codes;

/** Rows with their codes, in one array for each dimension. Trees name a point by its position. */
final class Points {
  final long[][] coordinates;
  int[] rows = new int[0];
  int size;

  private final Codes[] dimensions;

  Points(List<Codes> dimensions) {
    this.dimensions = dimensions.toArray(new Codes[0]);
    coordinates = new long[dimensions.size()][0];
  }

  int dimensions() {
    return dimensions.length;
  }

  void clear(int capacity) {
    size = 0;
    if (capacity > rows.length) {
      rows = new int[capacity];
      for (int d = 0; d < dimensions.length; d++) {
        coordinates[d] = new long[capacity];
      }
    }
  }

  void add(int row) {
    for (int d = 0; d < dimensions.length; d++) {
      coordinates[d][size] = dimensions[d].key(row);
    }
    rows[size++] = row;
  }

  void swap(int first, int second) {
    for (long[] codes : coordinates) {
      long code = codes[first];
      codes[first] = codes[second];
      codes[second] = code;
    }
    int row = rows[first];
    rows[first] = rows[second];
    rows[second] = row;
  }

  /** Tests each point of a range. */
  void scan(int from, int to, Query query) {
    query.steps += to - from;
    for (int point = from; point < to; point++) {
      if (query.accepts(coordinates, point, 0)) {
        query.report(1, rows[point]);
      }
    }
  }
}
