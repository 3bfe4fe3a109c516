package org.rapidash.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Partition;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;

/**
 * Chooses the violations that a report shows. The first ones by s and t would all be those of one
 * row. These each set a suspect against a row that stays, and each comes from a group of its own. A
 * rule without equalities has one group, and then each has a suspect of its own.
 *
 * <p>One pass over the partition, and one over each chosen group.
 */
final class Examples {
  private static final int MOST = 3;

  private Examples() {}

  /** In the order of their suspects. {@code blame} has each row's violations. */
  static List<Pair> of(Plan plan, int[] suspects, long[] blame) {
    Bitmap isSuspect = Bitmap.of(plan.rows(), suspects);
    Partition partition = plan.partition();
    int[] entries = partition.entries();
    int perGroup = plan.equalities().isEmpty() ? MOST : 1;
    TreeMap<Integer, Integer> groupOfSuspect = new TreeMap<>();
    for (int group = 0; group < partition.groups(); group++) {
      int left = perGroup;
      for (int i = partition.start(group); left > 0 && i < partition.start(group + 1); i++) {
        int row = Partition.row(entries[i]);
        if (isSuspect.get(row)) {
          left--;
          if (groupOfSuspect.size() < MOST || row < groupOfSuspect.lastKey()) {
            groupOfSuspect.putIfAbsent(row, group);
          }
          if (groupOfSuspect.size() > MOST) {
            groupOfSuspect.pollLastEntry();
          }
        }
      }
    }
    List<Pair> examples = new ArrayList<>();
    groupOfSuspect.forEach(
        (suspect, group) -> {
          for (int i = partition.start(group); i < partition.start(group + 1); i++) {
            int row = Partition.row(entries[i]);
            if (blame[row] > 0 && !isSuspect.get(row)) {
              Pair pair = new Pair(Math.min(row, suspect), Math.max(row, suspect));
              pair = plan.isViolation(pair) ? pair : new Pair(pair.t(), pair.s());
              if (plan.isViolation(pair)) {
                examples.add(pair);
                return;
              }
            }
          }
        });
    return List.copyOf(examples);
  }
}
