package org.rapidash.spark;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Rows of the frame, gathered from several readings, and none of them twice: a row beside its own
 * copy would refute every key.
 *
 * <p>Ids tell rows apart only within one reading, since the next may come in another order. So a
 * row is known by its values, and is kept as often as any one reading has shown it.
 */
final class KnownRows {
  private final Rows rows;
  private final Map<ByteBuffer, Integer> copies = new HashMap<>();

  KnownRows(List<Field> fields) {
    rows = new Rows(fields);
  }

  Rows rows() {
    return rows;
  }

  /** Adds rows of one reading, which have all fields. */
  void add(Rows read) {
    Set<Long> ids = new HashSet<>();
    Map<ByteBuffer, Integer> shown = new HashMap<>();
    for (int row = 0; row < read.size(); row++) {
      ByteBuffer values = read.values(row);
      if (ids.add(read.id(row))
          && shown.merge(values, 1, Integer::sum) > copies.getOrDefault(values, 0)) {
        copies.merge(values, 1, Integer::sum);
        rows.add(read, row);
      }
    }
  }
}
