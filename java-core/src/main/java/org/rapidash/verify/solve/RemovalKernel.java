package org.rapidash.verify.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.rapidash.constraint.Operand;
import org.rapidash.sort.Entries;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Finds a smallest set of rows whose removal mends a key, a dependency or an order rule, in O(n log
 * n). Each group keeps its first row, its most frequent value, or its longest monotone sequence.
 */
public final class RemovalKernel extends Kernel {
  private final boolean[] removed;
  private final long enough;
  private final AtomicLong count = new AtomicLong();

  private RemovalKernel(int rows, long enough) {
    this.removed = new boolean[rows];
    this.enough = enough;
  }

  /** A plan with the same conflicts between rows that this kernel can run, if any. */
  public static Optional<Plan> simplify(Plan plan) {
    if (!plan.isMirrored() || !plan.linksAreOneColumn()) {
      return Optional.empty();
    }
    List<Link> links = new ArrayList<>(plan.links());
    long inequalities = links.stream().filter(Link::isInequality).count();
    // Any two rows satisfy these one way round, and no other link cares which way.
    Operands position =
        plan.table().operands(Operand.ROW_POSITION, Operand.ROW_POSITION, plan.execution());
    links.removeIf(
        link ->
            (inequalities == 1 || !link.isInequality())
                && (link.acceptsTies() || link.operands() == position));
    boolean solvable = links.size() <= 1 || (links.size() == 2 && inequalities == 2);
    return solvable ? Optional.of(plan.withLinks(links)) : Optional.empty();
  }

  /** The rows to remove from a simplified plan, or nothing as soon as there are too many. */
  public static Optional<Bitmap> fewest(Plan plan, long maxRemoved) {
    RemovalKernel kernel = new RemovalKernel(plan.rows(), maxRemoved);
    kernel.run(plan, false);
    return kernel.isDone() ? Optional.empty() : Optional.of(Bitmap.of(kernel.removed));
  }

  @Override
  boolean mayEndEarly() {
    return true;
  }

  @Override
  boolean isDone() {
    return count.get() > enough;
  }

  @Override
  void visit(Workspace workspace, Block group) {
    Batch batch = workspace.batch;
    int links = group.openLinks();
    if (group.sSize() < 2 || !Bounds.narrow(batch, group)) {
      return;
    }
    int kept;
    if (links == 0) {
      for (int i = group.sFrom + 1; i < group.sTo; i++) {
        removed[batch.row(batch.s[i])] = true;
      }
      kept = 1;
    } else {
      kept = links == 1 ? keepMostFrequent(workspace, group) : keepLongestChain(workspace, group);
    }
    assert kept >= 1 && kept <= group.sSize();
    count.addAndGet(group.sSize() - kept);
  }

  private int keepMostFrequent(Workspace workspace, Block group) {
    Entries sorted = workspace.sortS(group, 0);
    int bestFrom = 0;
    int bestSize = 0;
    for (int from = 0, to; from < sorted.size; from = to) {
      to = sorted.runEnd(from);
      // Among equally frequent values the earliest wins, whatever their codes.
      if (to - from > bestSize
          || (to - from == bestSize && sorted.values[from] < sorted.values[bestFrom])) {
        bestFrom = from;
        bestSize = to - from;
      }
    }
    for (int i = 0; i < sorted.size; i++) {
      removed[workspace.batch.row(sorted.values[i])] = i < bestFrom || i >= bestFrom + bestSize;
    }
    return bestSize;
  }

  /**
   * Rows conflict where both keys rise, so the kept ones must not rise in y along x. Where ties in
   * x conflict too, they are ordered by rising y, which lets only equal ones stay together.
   */
  private int keepLongestChain(Workspace workspace, Block group) {
    Batch batch = workspace.batch;
    int x = batch.slack[0] >= batch.slack[1] ? 0 : 1;
    long[] ys = batch.sKeys[1 - x];
    Entries sorted = workspace.sortS(group, 1 - x);
    if (batch.slack[x] == 0) {
      reverse(sorted.values, sorted.size);
    }
    workspace.resort(batch.sKeys[x]);
    int[] order = sorted.values;
    long[] lastOfLength = sorted.keys;
    int[] lengthAt = batch.scratch(0);
    int longest = 0;
    for (int i = 0; i < sorted.size; i++) {
      long y = ys[order[i]];
      int length = chainsAtLeast(lastOfLength, longest, y + batch.slack[1 - x]);
      lastOfLength[length] = y;
      lengthAt[order[i]] = length;
      longest = Math.max(longest, length + 1);
    }
    for (int i = sorted.size - 1, wanted = longest - 1; i >= 0; i--) {
      boolean kept = lengthAt[order[i]] == wanted;
      removed[batch.row(order[i])] = !kept;
      wanted -= kept ? 1 : 0;
    }
    return longest;
  }

  /** How many of the descending ends are at least {@code y}. */
  private static int chainsAtLeast(long[] ends, int size, long y) {
    if (size == 0 || ends[size - 1] >= y) {
      return size;
    }
    int low = 0;
    for (int high = size - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (ends[middle] >= y) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static void reverse(int[] values, int size) {
    for (int i = 0, j = size - 1; i < j; i++, j--) {
      int value = values[i];
      values[i] = values[j];
      values[j] = value;
    }
  }
}
