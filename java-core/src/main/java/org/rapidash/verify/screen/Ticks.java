package org.rapidash.verify.screen;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.support.IntList;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/** The groups that one thread has seen, a bit for each, and those that it has met again. */
final class Ticks {
  final long[] words;
  final IntList repeated = new IntList();
  private final int leftOut;
  private final KeyReader reader;
  private final long[] block = new long[KeyReader.BLOCK];

  private Ticks(GroupIds ids) {
    leftOut = ids.size();
    reader = ids.reader(Side.S);
    words = new long[Bitmap.words(leftOut + 1)];
  }

  /** One for each thread. Each repeat takes one from {@code room}, and all stop below zero. */
  static List<Ticks> of(Plan plan, GroupIds ids, AtomicInteger room) {
    int step = KeyReader.blockRows(plan.execution());
    return plan.execution()
        .forRanges(
            plan.rows(), () -> new Ticks(ids), (own, from, to) -> own.scan(from, to, step, room));
  }

  private void scan(int from, int to, int step, AtomicInteger room) {
    for (int start = from; start < to && room.get() >= 0; start += step) {
      int count = Math.min(step, to - start);
      int before = repeated.size();
      reader.read(start, count, block);
      for (int i = 0; (i = tick(words, block, i, count)) < count; i++) {
        if (block[i] != leftOut) {
          repeated.add((int) block[i]);
        }
      }
      if (repeated.size() > before) {
        room.addAndGet(before - repeated.size());
      }
    }
  }

  /** Sets the bit of each id, up to one that is set already, whose place it returns. */
  private static int tick(long[] words, long[] ids, int from, int count) {
    for (int i = from; i < count; i++) {
      int id = (int) ids[i];
      long word = words[id >>> 6];
      if ((word >>> id & 1) != 0) {
        return i;
      }
      words[id >>> 6] = word | 1L << id;
    }
    return count;
  }
}
