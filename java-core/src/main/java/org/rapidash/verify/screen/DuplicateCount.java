package org.rapidash.verify.screen;

import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.Encoder;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/**
 * Counts the violations of a key among the rows that may share their group, which it finds as
 * {@link DuplicateScreen} finds one. At most two passes, and twelve bytes a row.
 */
final class DuplicateCount implements StreamingCount {
  private final Plan plan;
  private final Execution execution;

  /** How many more rows may repeat an earlier one. */
  private final AtomicInteger room;

  DuplicateCount(Plan plan) {
    this.plan = plan;
    execution = plan.execution();
    room = new AtomicInteger(StreamingCount.mostRows(plan));
  }

  @Override
  public OptionalLong count(ToLongFunction<int[]> among) {
    GroupIds ids = DuplicateScreen.numbered(plan);
    Bitmap rows = ids != null ? tickOff(ids) : hash(Fingerprints.of(plan));
    return rows == null ? OptionalLong.empty() : OptionalLong.of(among.applyAsLong(rows.toArray()));
  }

  /** Null if the rows are too many. */
  private Bitmap tickOff(GroupIds ids) {
    List<Ticks> all = Ticks.of(plan, ids, room);
    Bitmap repeated = new Bitmap(ids.size() + 1);
    long[] seen = new long[repeated.words().length];
    for (Ticks ticks : all) {
      for (int id : ticks.repeated.toArray()) {
        repeated.set(id);
      }
      for (int i = 0; i < seen.length; i++) {
        repeated.words()[i] |= seen[i] & ticks.words[i];
        seen[i] |= ticks.words[i];
      }
    }
    repeated.clear(ids.size());
    return room.get() < 0 || repeated.count() > StreamingCount.mostRows(plan)
        ? null
        : RowSearch.inGroups(plan, ids, Side.S, repeated);
  }

  /** Null if the rows are too many. */
  private Bitmap hash(Supplier<KeyReader> fingerprints) {
    if (plan.rows() >= execution.taskRows() && Encoder.repeats(fingerprints.get(), plan.rows())) {
      return null;
    }
    Scatter scatter = DuplicateScreen.scatter(plan, fingerprints, Entries.Layout.VALUES);
    record Finder(Entries bucket, Repeats repeats, IntList rows) {}
    List<Finder> finders =
        execution.forEach(
            scatter.buckets(),
            () ->
                new Finder(
                    new Entries(Entries.Layout.VALUES), new Repeats(execution), new IntList()),
            (finder, index) -> {
              if (room.get() >= 0) {
                Entries bucket = finder.bucket;
                scatter.collect(index, bucket);
                int before = finder.rows.size();
                finder.repeats.find(
                    bucket.keys,
                    bucket.size,
                    (first, second) -> {
                      finder.rows.add(bucket.values[first]);
                      finder.rows.add(bucket.values[second]);
                      return true;
                    });
                room.addAndGet((before - finder.rows.size()) / 2);
              }
            });
    if (room.get() < 0) {
      return null;
    }
    Bitmap rows = new Bitmap(plan.rows());
    for (Finder finder : finders) {
      for (int row : finder.rows.toArray()) {
        rows.set(row);
      }
    }
    return rows;
  }
}
