package org.rapidash.learn;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.discover.group.Groups;
import org.rapidash.discover.sample.Feature;
import org.rapidash.support.IntList;
import org.rapidash.support.Typos;
import org.rapidash.table.Family;

/** What the rows look like that differ from their group's majority, or lack its value. */
final class Dissent {
  private static final int EXAMINED = 100;

  /** A value from another row lies about a third of all values away. Near means a twentieth. */
  private static final int NEAR_PARTS = 20;

  private static final int LARGE_GROUP = 8;

  /**
   * The variance of the groups' exceptions may be so many times that of a coin tossed for each row.
   */
  private static final double MOST_DISPERSION = 1.7;

  /** A group's exceptions, and those that it would have if every value came from another row. */
  private record Share(int exceptions, double exposure) {}

  private final List<Share> shares = new ArrayList<>();
  private final Feature feature;
  private final IntList rows = new IntList();
  private final double groupSize;
  private int examined;
  private int misspelt;
  private int near;
  private int above;
  private double aboveByChance;
  private int gaps;

  Dissent(Groups groups, Feature feature) {
    this.feature = feature;
    groupSize = (double) groups.size() / groups.count();
    for (int group = 0; group < groups.count(); group++) {
      examine(groups.rows(group), 1 + EXAMINED / groups.count());
    }
  }

  private void examine(int[] group, int share) {
    int limit = Math.min(EXAMINED, examined + share);
    int[] codes = feature.codes();
    Map<Integer, Integer> counts = new HashMap<>();
    int majority = feature.size();
    for (int row : group) {
      if (codes[row] < feature.size()
          && counts.merge(codes[row], 1, Integer::sum) > counts.getOrDefault(majority, 0)) {
        majority = codes[row];
      }
    }
    int filled = counts.values().stream().mapToInt(count -> count).sum();
    if (filled > 1) {
      double exposure = filled * (1 - (double) feature.count(majority) / feature.present());
      shares.add(new Share(filled - counts.get(majority), exposure));
    }
    for (int row : group) {
      if (codes[row] != majority) {
        rows.add(row);
        if (codes[row] == feature.size()) {
          gaps++;
        } else if (examined < limit) {
          examined++;
          double chance = shareAbove(majority);
          aboveByChance += chance;
          above += codes[row] > majority ? 1 : 0;
          misspelt += isMisspelling(codes[row], majority, counts) ? 1 : 0;
          near +=
              feature.isOrdered()
                      && Math.abs(codes[row] - majority) <= Math.max(1, feature.size() / NEAR_PARTS)
                  ? 1
                  : 0;
        }
      }
    }
  }

  /** Among the rows with another value, the share whose value is greater. */
  private double shareAbove(int code) {
    int greater = 0;
    for (int other = code + 1; other < feature.size(); other++) {
      greater += feature.count(other);
    }
    return (double) greater / (feature.present() - feature.count(code));
  }

  private boolean isMisspelling(int code, int majority, Map<Integer, Integer> counts) {
    return feature.family() == Family.TEXT
        && counts.get(majority) >= 2 * counts.get(code)
        && feature.count(code)
            <= Math.min(feature.count(majority) / 3, 2 + feature.count(majority) / 40)
        && Typos.isNear(feature.text(code), feature.text(majority));
  }

  int[] rows() {
    return rows.toArray();
  }

  /** Whether some value of another column is found in many of these rows, and hardly elsewhere. */
  boolean takesInWholeValue(Feature other) {
    Map<Integer, Integer> counts = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      int code = other.codes()[rows.get(i)];
      if (code < other.size()
          && feature.codes()[rows.get(i)] < feature.size()
          && counts.merge(code, 1, Integer::sum)
              >= Math.max(LARGE_GROUP, 0.8 * other.count(code))) {
        return true;
      }
    }
    return false;
  }

  boolean isMostlyMisspelt() {
    return 2 * misspelt > examined;
  }

  /** Whether they are no nearer to the majority's value than any other row's would be. */
  boolean isFar() {
    return near <= 3 + examined * Math.max(0.35, 3.0 / feature.size());
  }

  /** Whether they lie above or below the majority's value as any other row's would. */
  boolean isOnBothSides() {
    return !feature.isQuantity() || Math.abs(above - aboveByChance) <= 3 + 0.25 * examined;
  }

  /**
   * Slips are as likely in one group as in another. A tendency is strong in some and weak in
   * others.
   */
  boolean isEven() {
    double rate =
        shares.stream().mapToDouble(Share::exceptions).sum()
            / shares.stream().mapToDouble(Share::exposure).sum();
    double variance =
        shares.stream()
            .mapToDouble(each -> Math.pow(each.exceptions() - rate * each.exposure(), 2))
            .sum();
    return variance <= MOST_DISPERSION * shares.stream().mapToDouble(Share::exceptions).sum();
  }

  /** In large groups, real exceptions would be seen to recur. */
  boolean hasLargeGroups() {
    return groupSize >= LARGE_GROUP;
  }

  /**
   * Whether the gaps are at most this share of the rows, and nearly all have a partner with a
   * value.
   */
  boolean gapsAreSlips(double most) {
    return gaps > 0
        && gaps >= 0.8 * feature.missing()
        && feature.missing() <= most * feature.rows();
  }
}
