package org.rapidash.verify.solve;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.table.Encoding;
import org.rapidash.table.Partition;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/** Work that is done on each group of a plan's partition. Threads take runs of groups. */
abstract class Kernel {
  /** A run's keys stay in the inner caches, and a violation ends the scan soon. */
  private static final int RUN = 1 << 12;

  /** Where one side has under this share of the rows, dropping the others first pays. */
  private static final int SPARSE_SHARE = 16;

  /** Whether the remaining groups can be passed over. */
  boolean isDone() {
    return false;
  }

  abstract void visit(Workspace workspace, Block group);

  /** Visits the groups, and returns the sum of the workspaces' totals. */
  final long run(Plan plan, boolean transposed) {
    if (plan.links().size() > Long.SIZE) {
      throw Failure.limit("A rule may have at most 64 predicates.");
    }
    Partition partition = partition(plan);
    if (partition.groups() == 0) {
      return 0;
    }
    List<Encoding> encodings = new ArrayList<>();
    for (Link link : plan.links()) {
      encodings.add(plan.encoding(link));
    }
    Execution execution = plan.execution();
    int[] runs = partition.runs(execution.threshold(RUN));
    List<Workspace> workspaces =
        execution.forEach(
            runs.length - 1,
            () -> new Workspace(new Batch(plan, partition, encodings, transposed), execution),
            (workspace, run) -> visitRun(workspace, runs[run], runs[run + 1]));
    long total = 0;
    for (Workspace workspace : workspaces) {
      total += workspace.total;
    }
    return total;
  }

  /** A kernel that may end at its first groups should not wait for a pass over all. */
  boolean mayEndEarly() {
    return false;
  }

  /** Only the rows that matter, where those are few. A run or two are loaded whole in any case. */
  private Partition partition(Plan plan) {
    Partition whole = plan.partition();
    Execution execution = plan.execution();
    boolean costsLessThanCounting =
        whole.size() < Math.min(execution.threshold(SPARSE_SHARE * RUN), Bitmap.words(plan.rows()));
    if (costsLessThanCounting || (mayEndEarly() && whole.size() > execution.threshold(2 * RUN))) {
      return whole;
    }
    int fewer = Math.min(plan.sRows().count(plan.rows()), plan.tRows().count(plan.rows()));
    return fewer < plan.rows() / execution.threshold(SPARSE_SHARE)
        ? whole.among(plan.sRows(), plan.tRows(), execution)
        : whole;
  }

  /** Gathers link after link, and returns false as soon as the group can hold no violation. */
  private static boolean gatherRest(Batch batch, Block block, int group) {
    int links = batch.sKeys.length;
    for (int link = 0; links > batch.eagerLinks && link < links; link++) {
      if (link >= batch.eagerLinks) {
        batch.gather(link, batch.start(group), batch.start(group + 1));
      }
      if (block.pairs() == 0 || !Bounds.narrow(batch, block, link, true)) {
        return false;
      }
    }
    return true;
  }

  private void visitRun(Workspace workspace, int firstGroup, int endGroup) {
    if (!isDone()) {
      workspace.batch.load(firstGroup, endGroup);
      for (int group = firstGroup; group < endGroup; group++) {
        Block block = workspace.batch.group(group);
        if (gatherRest(workspace.batch, block, group)) {
          visit(workspace, block);
        }
      }
    }
  }
}
