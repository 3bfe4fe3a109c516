package org.rapidash.verify.screen;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Clears a rule with one inequality, whatever its columns and filters: one pass finds the greatest
 * t of each group, and a second sets each s against it. Eight bytes for each group.
 *
 * <p>For a count it keeps each s that fails, and a third pass finds the rows t of their groups.
 */
final class ProbeScreen implements Screen, StreamingCount {
  private final Plan plan;
  private final GroupIds ids;
  private final Values values;
  private final boolean acceptsTies;

  /** How many more rows may fail before the probing ends. */
  private final AtomicInteger room = new AtomicInteger();

  private ProbeScreen(Plan plan, GroupIds ids) {
    this.plan = plan;
    this.ids = ids;
    Link link = plan.links().get(0);
    values = Values.of(plan, link).inverted(link.descends());
    acceptsTies = link.acceptsTies();
  }

  static ProbeScreen of(Plan plan) {
    GroupIds ids = GroupIds.of(plan, 2L * plan.rows(), true);
    return ids == null ? null : new ProbeScreen(plan, ids);
  }

  /** For each group, the greatest t. */
  private Maxima maxima() {
    Execution execution = plan.execution();
    Supplier<Maxima> tables = Maxima.tables(ids.size(), execution);
    List<Maxima> filled = new ArrayList<>();
    for (Worker worker :
        execution.forRanges(plan.rows(), () -> new Worker(Side.T, tables.get()), Worker::build)) {
      filled.add(worker.maxima);
    }
    return Maxima.merge(filled);
  }

  /** The rows s that fail: all of them, unless they are more than {@code most}. */
  private int[] failing(Maxima maxima, int most) {
    room.set(most);
    return plan
        .execution()
        .forRanges(plan.rows(), () -> new Worker(Side.S, maxima), Worker::probe)
        .stream()
        .flatMapToInt(worker -> IntStream.of(worker.failing.toArray()))
        .toArray();
  }

  @Override
  public OptionalLong count(ToLongFunction<int[]> among) {
    int most = StreamingCount.mostRows(plan);
    int[] failing = failing(maxima(), most);
    if (failing.length > most) {
      return OptionalLong.empty();
    }
    Bitmap groups = new Bitmap(ids.size() + 1);
    for (long group : KeyColumn.gather(() -> ids.reader(Side.S), failing, plan.execution())) {
      groups.set((int) group);
    }
    Bitmap rows = RowSearch.inGroups(plan, ids, Side.T, groups);
    for (int s : failing) {
      rows.set(s);
    }
    return rows.count() > most
        ? OptionalLong.empty()
        : OptionalLong.of(among.applyAsLong(rows.toArray()));
  }

  @Override
  public Screening scan() {
    Maxima maxima = maxima();
    int[] failing = failing(maxima, 0);
    if (failing.length == 0) {
      return Screening.Plain.CLEARED;
    }
    int s = failing[0];
    int group = (int) ids.reader(Side.S).key(s);
    RowSearch.Mark greatest = new RowSearch.Mark(values.t(), maxima.get(group), 2);
    int[] partners = RowSearch.find(plan, () -> ids.reader(Side.T), group, List.of(greatest));
    return new Screening.Doubt(
        IntStream.concat(Arrays.stream(partners), IntStream.of(s)).distinct().toArray());
  }

  private final class Worker {
    final Maxima maxima;
    final IntList failing = new IntList();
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
      for (int start = from; start < to && room.get() >= 0; start += step) {
        int count = Math.min(step, to - start);
        reader.read(start, count, groups);
        values.s().read(start, count, keys);
        maxima.read(groups, count, bounds);
        int before = failing.size();
        for (int i = 0; i < count; i++) {
          boolean below = keys[i] < bounds[i] || (acceptsTies && keys[i] == bounds[i]);
          if (below && groups[i] != ids.size()) {
            failing.add(start + i);
          }
        }
        if (failing.size() > before) {
          room.addAndGet(before - failing.size());
        }
      }
    }
  }
}
