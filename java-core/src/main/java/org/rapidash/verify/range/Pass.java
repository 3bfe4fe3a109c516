package org.rapidash.verify.range;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.rapidash.table.Codes;
import org.rapidash.table.Partition;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;

/**
 * One thread's walk through groups, each in the order of its rows. A row searches the earlier ones
 * as t and as s, and only then is inserted, so it never pairs with itself and each violation is met
 * once.
 */
final class Pass {
  private static final int NO_ROW = Integer.MAX_VALUE;

  /** The violations met so far, if the pass counts. */
  long violations;

  private final Plan plan;
  private final Partition partition;
  private final boolean stopsAtFirst;
  private final Index sIndex;
  private final Index tIndex;
  private final Query forward;
  private final Query inverted;

  Pass(
      Plan plan,
      Partition partition,
      Geometry geometry,
      Function<List<Codes>, Index> newIndex,
      boolean stopsAtFirst) {
    this.plan = plan;
    this.partition = partition;
    this.stopsAtFirst = stopsAtFirst;
    sIndex = newIndex.apply(geometry.sDimensions);
    tIndex = geometry.sharesIndex ? sIndex : newIndex.apply(geometry.tDimensions);
    forward = new Query(geometry.sDimensions.size(), geometry.forward, stopsAtFirst);
    inverted = new Query(geometry.tDimensions.size(), geometry.inverted, stopsAtFirst);
  }

  long steps() {
    return forward.steps + inverted.steps;
  }

  /** Walks one group. Returns a witness if the pass stops at the first, and else null. */
  Pair walk(int group, BooleanSupplier isNeedless) {
    int[] entries = partition.entries();
    int s = partition.start(group);
    int tEnd = partition.start(group + 1);
    int sEnd = partition.isTwoSided() ? firstInverted(entries, s, tEnd) : tEnd;
    int t = partition.isTwoSided() ? sEnd : s;
    sIndex.clear(sEnd - s);
    tIndex.clear(tEnd - t);
    while ((s < sEnd || t < tEnd) && !isNeedless.getAsBoolean()) {
      plan.execution().check();
      int sRow = s < sEnd ? entries[s] : NO_ROW;
      int tRow = t < tEnd ? Partition.row(entries[t]) : NO_ROW;
      int row = Math.min(sRow, tRow);
      boolean asS = row == sRow && plan.sRows().get(row);
      boolean asT = row == tRow && plan.tRows().get(row);
      s += row == sRow ? 1 : 0;
      t += row == tRow ? 1 : 0;
      if (asT && finds(sIndex, forward, row)) {
        return new Pair(forward.matchingRow, row);
      }
      if (asS && finds(tIndex, inverted, row)) {
        return new Pair(row, inverted.matchingRow);
      }
      if (asS) {
        sIndex.insert(row);
      }
      if (asT && tIndex != sIndex) {
        tIndex.insert(row);
      }
    }
    return null;
  }

  /** Searches for a row's partners, and says whether that ends the pass. */
  private boolean finds(Index index, Query query, int row) {
    if (query.aimAt(row)) {
      index.search(query);
      violations += query.matches;
    }
    return stopsAtFirst && query.matches > 0;
  }

  private static int firstInverted(int[] entries, int from, int to) {
    int position = from;
    while (position < to && entries[position] >= 0) {
      position++;
    }
    return position;
  }
}
