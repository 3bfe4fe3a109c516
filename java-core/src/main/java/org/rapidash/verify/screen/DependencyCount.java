package org.rapidash.verify.screen;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Branchless;
import org.rapidash.support.Execution;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/**
 * Counts the violations of one or two {@code !=}, in a pass for each. It takes eight bytes for each
 * group and column, and as much again for each thread.
 *
 * <p>The first value that a group meets in a column is its reference. A row's <em>kind</em> has a
 * bit for each column in which it differs from that, and a <em>dissenter</em> differs in all. Two
 * rows violate the rule if their kinds have all bits between them, unless they share a value other
 * than a reference. One of two such rows is a dissenter. So the dissenters and the rows that may
 * share a value with one are counted apart, and for all other pairs the kinds' sizes are enough.
 */
final class DependencyCount implements StreamingCount {
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  /** Keys are stored with these bits inverted, so that no likely key looks unseen. */
  private static final long DISGUISE = 0x6a09e667f3bcc908L;

  private static final long UNSEEN = 0;

  private final Plan plan;
  private final Execution execution;
  private final GroupIds ids;
  private final List<Supplier<KeyReader>> columns;
  private final int width;
  private final int dissent;
  private final long[] references;
  private final Bitmap apart;
  private final AtomicInteger room;

  private DependencyCount(Plan plan, GroupIds ids, boolean triesWords) {
    this.plan = plan;
    this.ids = ids;
    execution = plan.execution();
    columns =
        plan.links().stream().map(link -> Values.forEquality(plan, link, triesWords)).toList();
    width = columns.size();
    dissent = (1 << width) - 1;
    references = new long[(ids.size() + 1) * width];
    apart = new Bitmap(plan.rows());
    room = new AtomicInteger(StreamingCount.mostRows(plan));
  }

  static StreamingCount of(Plan plan, boolean triesWords) {
    GroupIds ids = GroupIds.of(plan, plan.rows() / Math.max(2, plan.execution().threads()), true);
    return ids == null ? null : new DependencyCount(plan, ids, triesWords);
  }

  @Override
  public OptionalLong count(ToLongFunction<int[]> among) {
    int[] all = sum(execution.forRanges(plan.rows(), Worker::new, Worker::classify));
    if (room.get() < 0) {
      return OptionalLong.empty();
    }
    int[] partners = null;
    if (width == 2) {
      Partners filter = new Partners(apart.toArray());
      partners =
          sum(
              execution.forRanges(
                  plan.rows(), Worker::new, (worker, from, to) -> worker.pick(filter, from, to)));
      if (room.get() < 0) {
        return OptionalLong.empty();
      }
    }
    long pairs = 0;
    for (int at = 0; at < ids.size() << width; at += dissent + 1) {
      long dissenters = all[at + dissent];
      pairs += dissenters * all[at];
      if (partners != null) {
        pairs += mixedPairs(all, at, dissenters) - mixedPairs(partners, at, dissenters);
      }
    }
    return OptionalLong.of(2 * pairs + among.applyAsLong(apart.toArray()));
  }

  /** A group's pairs that violate by their kinds, and have a row that differs in one column. */
  private static long mixedPairs(int[] sizes, int at, long dissenters) {
    long first = sizes[at + 1];
    long second = sizes[at + 2];
    return first * second + (first + second) * dissenters;
  }

  private static int[] sum(List<Worker> workers) {
    int[] sizes = workers.get(0).sizes;
    for (Worker other : workers.subList(1, workers.size())) {
      for (int i = 0; i < sizes.length; i++) {
        sizes[i] += other.sizes[i];
      }
    }
    return sizes;
  }

  /** A Bloom filter of the rows that have one value of a dissenter and one reference. */
  private final class Partners {
    private final long[] words;

    Partners(int[] dissenters) {
      words = new long[Integer.highestOneBit(dissenters.length + 1)];
      long[] groups = KeyColumn.gather(() -> ids.reader(Side.S), dissenters, execution);
      long[] firsts = KeyColumn.gather(columns.get(0), dissenters, execution);
      long[] seconds = KeyColumn.gather(columns.get(1), dissenters, execution);
      for (int i = 0; i < groups.length; i++) {
        int group = (int) groups[i];
        add(hash(group, firsts[i], references[2 * group + 1] ^ DISGUISE));
        add(hash(group, references[2 * group] ^ DISGUISE, seconds[i]));
      }
    }

    private void add(long hash) {
      words[(int) hash & (words.length - 1)] |= bits(hash);
    }

    /** Writes zero for each row that may be one. */
    void test(long[] groups, long[] firsts, long[] seconds, int count, long[] out) {
      for (int i = 0; i < count; i++) {
        out[i] = hash(groups[i], firsts[i], seconds[i]);
      }
      for (int i = 0; i < count; i++) {
        out[i] = bits(out[i]) & ~words[(int) out[i] & (words.length - 1)];
      }
    }

    private static long hash(long group, long first, long second) {
      return Hashing.combine(Hashing.combine(group, first), second);
    }

    private static long bits(long hash) {
      return 1L << (hash >>> 58) | 1L << (hash >>> 52) | 1L << (hash >>> 46);
    }
  }

  private final class Worker {
    /** For each group and kind, the rows that this worker has taken. */
    final int[] sizes = new int[(ids.size() + 1) << width];

    private final KeyReader reader = ids.reader(Side.S);
    private final List<KeyReader> readers = columns.stream().map(Supplier::get).toList();
    private final long[] groups = new long[KeyReader.BLOCK];
    private final long[][] keys = new long[width][KeyReader.BLOCK];
    private final long[] fetched = new long[KeyReader.BLOCK];
    private final long[] kinds = new long[KeyReader.BLOCK];

    /** Takes all rows, and sets the dissenters apart. */
    void classify(int from, int to) {
      int step = KeyReader.blockRows(execution);
      for (int start = from; start < to && room.get() >= 0; start += step) {
        int count = read(start, Math.min(step, to - start));
        Arrays.fill(kinds, 0);
        for (int column = 0; column < width; column++) {
          if (!fetch(column, count)) {
            claim(column, count);
          }
          compare(column, count);
        }
        tally(count);
        room.addAndGet(-setDissentersApart(start, count));
      }
    }

    /** Takes the rows that differ in one column and pass the filter, and sets them apart. */
    void pick(Partners filter, int from, int to) {
      int step = KeyReader.blockRows(execution);
      for (int start = from; start < to && room.get() >= 0; start += step) {
        int count = read(start, Math.min(step, to - start));
        filter.test(groups, keys[0], keys[1], count, fetched);
        int picked = 0;
        for (int i = 0; i < count; i++) {
          if (fetched[i] == 0 && groups[i] != ids.size()) {
            picked += pick(i, start + i);
          }
        }
        room.addAndGet(-picked);
      }
    }

    private int pick(int i, int row) {
      int group = (int) groups[i];
      long kind =
          Branchless.differ(references[2 * group] ^ DISGUISE, keys[0][i])
              | Branchless.differ(references[2 * group + 1] ^ DISGUISE, keys[1][i]) << 1;
      if (kind == 0 || kind == dissent) {
        return 0;
      }
      sizes[4 * group + (int) kind]++;
      apart.set(row);
      return 1;
    }

    private int read(int from, int count) {
      reader.read(from, count, groups);
      for (int column = 0; column < width; column++) {
        readers.get(column).read(from, count, keys[column]);
      }
      return count;
    }

    /** Returns whether all the groups have their reference. */
    private boolean fetch(int column, int count) {
      long seen = -1;
      for (int i = 0; i < count; i++) {
        long cell = references[(int) groups[i] * width + column];
        fetched[i] = cell;
        seen &= cell | -cell;
      }
      return seen < 0;
    }

    private void claim(int column, int count) {
      for (int i = 0; i < count; i++) {
        if (fetched[i] == UNSEEN) {
          // Any reference gives the right count, so a key that looks unseen proposes another.
          long key = keys[column][i] ^ DISGUISE;
          long proposed = key == UNSEEN ? ~key : key;
          int cell = (int) groups[i] * width + column;
          long earlier = (long) CELLS.compareAndExchange(references, cell, UNSEEN, proposed);
          fetched[i] = earlier == UNSEEN ? proposed : earlier;
        }
      }
    }

    private void compare(int column, int count) {
      long[] own = keys[column];
      for (int i = 0; i < count; i++) {
        kinds[i] |= Branchless.differ(fetched[i] ^ DISGUISE, own[i]) << column;
      }
    }

    private void tally(int count) {
      for (int i = 0; i < count; i++) {
        sizes[(int) (groups[i] << width | kinds[i])]++;
      }
    }

    private int setDissentersApart(int firstRow, int count) {
      int found = 0;
      for (int i = 0; i < count; i++) {
        if (kinds[i] == dissent && groups[i] != ids.size()) {
          apart.set(firstRow + i);
          found++;
        }
      }
      return found;
    }
  }
}
