package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.rapidash.support.Bitmap;
import org.rapidash.support.RowSet;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.ListKernel;
import org.rapidash.verify.solve.Listing;
import org.rapidash.verify.solve.WitnessKernel;

/** Adds up what the meetings show: a witness, a count, the first violations, the rows in them. */
final class Findings implements Visitor {
  private final Inquiry inquiry;
  private final boolean stopsAtFirst;

  /** How many violations to list. */
  private final long limit;

  /** Null unless the rows in violations are wanted. */
  private final Marks blamed;

  private final Set<Members> allBlamed = Collections.newSetFromMap(new WeakHashMap<>());
  private volatile long total;

  /** Violations, each as one number that orders them by s and t. */
  private long[] listed = {};

  private int size;

  /** Once the limit is reached: no violation with a later s can be among the first. */
  private volatile int lastS = Integer.MAX_VALUE;

  private Findings(Inquiry inquiry, boolean stopsAtFirst, long limit, Marks blamed) {
    this.inquiry = inquiry;
    this.stopsAtFirst = stopsAtFirst;
    this.limit = limit;
    this.blamed = blamed;
  }

  static Findings witness(Inquiry inquiry) {
    return new Findings(inquiry, true, 1, null);
  }

  /** With a limit of zero it only counts. */
  static Findings listing(Inquiry inquiry, long limit) {
    return new Findings(inquiry, false, limit, null);
  }

  static Findings blaming(Inquiry inquiry, long limit, Marks blamed) {
    return new Findings(inquiry, false, limit, blamed);
  }

  /** Exact, unless only a witness was asked for. */
  long total() {
    return total;
  }

  @Override
  public boolean isDone() {
    return stopsAtFirst && total > 0;
  }

  @Override
  public void meet(Meeting meeting) {
    Plan plan = meeting.plan();
    Optional<Pair> witness =
        meeting.isWhole()
            ? new Verifier(plan.table(), plan.nulls(), plan.execution()).witness(inquiry.rule())
            : WitnessKernel.find(plan);
    if (witness.isEmpty()) {
      return;
    }
    int[] ids = meeting.ids();
    if (stopsAtFirst) {
      add(1, LongStream.of(pack(ids[witness.get().s()], ids[witness.get().t()])));
    } else if (limit == 0 && blamed == null) {
      add(CountKernel.count(plan), LongStream.empty());
    } else {
      int[] asS = CountKernel.asS(plan);
      list(meeting, asS);
      if (blamed != null) {
        blamed.addAll(meeting.idsCounted(asS));
        blamed.addAll(meeting.idsCounted(CountKernel.asT(plan)));
      }
    }
  }

  private void list(Meeting meeting, int[] asS) {
    int[] ids = meeting.ids();
    long count = Arrays.stream(asS).asLongStream().sum();
    Bitmap suppliers = new Bitmap(asS.length);
    for (int row = 0, last = lastS; row < asS.length; row++) {
      if (asS[row] > 0 && ids[row] <= last) {
        suppliers.set(row);
      }
    }
    if (suppliers.isEmpty() || !isListable(count)) {
      add(count, LongStream.empty());
      return;
    }
    Listing first = ListKernel.list(meeting.plan().restrict(suppliers, RowSet.ALL), limit);
    add(
        count,
        IntStream.range(0, first.s.length).mapToLong(i -> pack(ids[first.s[i]], ids[first.t[i]])));
  }

  /** Beyond what can be listed, the count goes on for the sake of the error. */
  private boolean isListable(long more) {
    return limit > 0 && Math.min(limit, total + more) <= ListKernel.MAX_LISTED;
  }

  @Override
  public void allViolate(Members s, Members t) {
    long count = (long) s.count() * t.count();
    if (stopsAtFirst) {
      add(1, LongStream.of(pack(s.firstId(), t.firstId())));
    } else if (s.firstId() <= lastS && isListable(count)) {
      int[] sIds = s.ids();
      int[] tIds = t.ids();
      add(
          count,
          LongStream.range(0, Math.min(limit, count))
              .map(i -> pack(sIds[(int) (i / tIds.length)], tIds[(int) (i % tIds.length)])));
    } else {
      add(count, LongStream.empty());
    }
    for (Members side : blamed == null ? List.<Members>of() : List.of(s, t)) {
      if (allBlamed.add(side)) {
        blamed.addAll(Arrays.stream(side.ids()));
      }
    }
  }

  private static long pack(int s, int t) {
    return (long) s << Integer.SIZE | (t - (long) Integer.MIN_VALUE);
  }

  private synchronized void add(long count, LongStream violations) {
    total += count;
    long[] more = violations.toArray();
    if (size + more.length > listed.length) {
      listed = Arrays.copyOf(listed, Math.max(size + more.length, size + size / 2));
    }
    System.arraycopy(more, 0, listed, size, more.length);
    size += more.length;
    if (more.length > 0 && size >= limit) {
      Arrays.sort(listed, 0, size);
      size = (int) limit;
      lastS = (int) (listed[size - 1] >> Integer.SIZE);
    }
  }

  /** The first violations, with each id as {@code position} gives it. */
  synchronized Listing listing(IntUnaryOperator position) {
    Arrays.sort(listed, 0, size);
    int[] s = new int[ListKernel.listable(total, limit)];
    int[] t = new int[s.length];
    for (int i = 0; i < s.length; i++) {
      s[i] = position.applyAsInt((int) (listed[i] >> Integer.SIZE));
      t[i] = position.applyAsInt((int) listed[i] + Integer.MIN_VALUE);
    }
    return new Listing(s, t, total);
  }
}
