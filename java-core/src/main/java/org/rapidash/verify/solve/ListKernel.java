package org.rapidash.verify.solve;

import java.util.Arrays;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;
import org.rapidash.support.RowSet;
import org.rapidash.verify.plan.Plan;

/**
 * Lists the first violations in the order of s and t. A count for each s tells which rows supply
 * them and where each row's partners go, so the time is that of counting plus that of the output.
 */
public final class ListKernel extends DivideAndConquer {
  public static final int MAX_LISTED = 50_000_000;

  private final int[] next;
  private final int[] partners;

  private ListKernel(int[] next, int[] partners) {
    this.next = next;
    this.partners = partners;
  }

  /** The number of violations to list, if it is within the limit. */
  public static int listable(long total, long limit) {
    if (Math.min(total, limit) > MAX_LISTED) {
      throw Failure.limit(
          "The rule has "
              + total
              + " violations, and at most 50,000,000 can be listed. Pass a limit, or use"
              + " count_violations, blame or suspects.");
    }
    return (int) Math.min(total, limit);
  }

  public static Listing list(Plan plan, long limit) {
    return list(plan, CountKernel.asS(plan), limit);
  }

  /** The same from {@link CountKernel#asS}, which it overwrites. */
  public static Listing list(Plan plan, int[] next, long limit) {
    long total = 0;
    for (int count : next) {
      total += count;
    }
    int wanted = listable(total, limit);
    if (wanted == 0) {
      return new Listing(new int[0], new int[0], total);
    }
    Bitmap suppliers = new Bitmap(plan.rows());
    int size = 0;
    for (int row = 0; size < wanted; row++) {
      int count = next[row];
      if (count > 0) {
        suppliers.set(row);
        next[row] = size;
        size += count;
      }
    }
    int[] partners = new int[size];
    new ListKernel(next, partners).run(plan.restrict(suppliers, RowSet.ALL), false);
    int[] rows = suppliers.toArray();
    assert rows.length == 0 || next[rows[rows.length - 1]] == size
        : "the count and the listing differ";
    int[] s = new int[wanted];
    plan.execution()
        .forEach(
            rows.length,
            i -> {
              int from = i == 0 ? 0 : next[rows[i - 1]];
              Arrays.sort(partners, from, next[rows[i]]);
              Arrays.fill(s, from, Math.min(wanted, next[rows[i]]), rows[i]);
            });
    return new Listing(s, size == wanted ? partners : Arrays.copyOf(partners, wanted), total);
  }

  @Override
  void all(Batch batch, Block block) {
    for (int i = block.sFrom; i < block.sTo; i++) {
      for (int j = block.tFrom; j < block.tTo; j++) {
        add(batch, batch.s[i], batch.t[j]);
      }
    }
  }

  @Override
  void some(Batch batch, int sFrom, long mask, int t) {
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      add(batch, batch.s[sFrom + Long.numberOfTrailingZeros(rest)], t);
    }
  }

  private void add(Batch batch, int s, int t) {
    if (batch.row(s) != batch.row(t)) {
      partners[next[batch.row(s)]++] = batch.row(t);
    }
  }
}
