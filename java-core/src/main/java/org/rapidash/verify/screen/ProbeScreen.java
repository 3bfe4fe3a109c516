package org.rapidash.verify.screen;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Clears a rule with one inequality, whatever its columns and filters: one pass finds the greatest
 * t of each group, and a second sets each s against it. Eight bytes for each group.
 */
final class ProbeScreen implements Screen {
  private final Plan plan;
  private final GroupIds ids;
  private final Values values;
  private final boolean acceptsTies;
  private volatile int doubtful = -1;

  private ProbeScreen(Plan plan, GroupIds ids) {
    this.plan = plan;
    this.ids = ids;
    Link link = plan.links().get(0);
    values = Values.of(plan, link).inverted(link.descends());
    acceptsTies = link.acceptsTies();
  }

  static Screen of(Plan plan) {
    GroupIds ids = GroupIds.of(plan, 2L * plan.rows(), true);
    return ids == null ? null : new ProbeScreen(plan, ids);
  }

  @Override
  public Screening scan() {
    Execution execution = plan.execution();
    Supplier<Maxima> tables = Maxima.tables(ids.size(), execution);
    List<Maxima> filled = new ArrayList<>();
    for (Worker worker :
        execution.forRanges(plan.rows(), () -> new Worker(Side.T, tables.get()), Worker::build)) {
      filled.add(worker.maxima);
    }
    Maxima maxima = Maxima.merge(filled);
    execution.forRanges(plan.rows(), () -> new Worker(Side.S, maxima), Worker::probe);
    int s = doubtful;
    if (s < 0) {
      return Screening.Plain.CLEARED;
    }
    int group = (int) ids.reader(Side.S).key(s);
    RowSearch.Mark greatest = new RowSearch.Mark(values.t(), maxima.get(group), 2);
    int[] partners = RowSearch.find(plan, () -> ids.reader(Side.T), group, List.of(greatest));
    return new Screening.Doubt(
        IntStream.concat(Arrays.stream(partners), IntStream.of(s)).distinct().toArray());
  }

  private final class Worker {
    final Maxima maxima;
    private final KeyReader reader;
    private final long[] groups = new long[KeyReader.BLOCK];
    private final long[] keys = new long[KeyReader.BLOCK];
    private final long[] bounds = new long[KeyReader.BLOCK];

    Worker(Side side, Maxima maxima) {
      this.maxima = maxima;
      this.reader = ids.reader(side);
    }

    void build(int from, int to) {
      int step = KeyReader.blockRows(plan.execution());
      for (int start = from; start < to; start += step) {
        int count = Math.min(step, to - start);
        reader.read(start, count, groups);
        values.t().read(start, count, keys);
        maxima.read(groups, count, bounds);
        maxima.raise(groups, keys, count, bounds);
      }
    }

    void probe(int from, int to) {
      int step = KeyReader.blockRows(plan.execution());
      for (int start = from; start < to && doubtful < 0; start += step) {
        int count = Math.min(step, to - start);
        reader.read(start, count, groups);
        values.s().read(start, count, keys);
        maxima.read(groups, count, bounds);
        for (int i = 0; i < count; i++) {
          boolean below = keys[i] < bounds[i] || (acceptsTies && keys[i] == bounds[i]);
          if (below && groups[i] != ids.size()) {
            doubtful = start + i;
          }
        }
      }
    }
  }
}
