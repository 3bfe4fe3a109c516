package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.eval.Hits;

/** Judges row rules on a table so long that even its bitmaps might not fit, a slice at a time. */
record RowRulePasses(Relation table, NullMode nulls, Execution execution, Budget budget) {
  /** With a limit of one and {@code stopsAtFirst}, the totals are only as far as it looked. */
  Map<Constraint, Hits> violations(List<Constraint> rules, int limit, boolean stopsAtFirst) {
    long rowBytes = 0;
    for (Constraint rule : rules) {
      rowBytes += Footprint.kernelRowBytes(table, rule);
    }
    int step = (int) Math.max(1, Math.min(table.rows(), budget.bytes() / (2 * rowBytes + 1)));
    Map<Constraint, Hits> all = new HashMap<>();
    for (int from = 0, to; from < table.rows(); from = to) {
      to = Execution.end(from, step, table.rows());
      int start = from;
      new Evaluator(table.slice(from, to - from), nulls, execution)
          .violations(rules, limit)
          .forEach((rule, hits) -> all.put(rule, joined(all.get(rule), hits, start, limit)));
      if (stopsAtFirst && all.values().stream().anyMatch(hits -> hits.total() > 0)) {
        break;
      }
    }
    return all;
  }

  private static Hits joined(Hits earlier, Hits later, int start, int limit) {
    if (earlier == null) {
      return later;
    }
    IntStream rows = Arrays.stream(later.first()).map(row -> start + row);
    return new Hits(
        earlier.total() + later.total(),
        IntStream.concat(Arrays.stream(earlier.first()), rows).limit(limit).toArray());
  }
}
