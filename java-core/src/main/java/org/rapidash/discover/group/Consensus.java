package org.rapidash.discover.group;

import org.rapidash.constraint.NullMode;
import org.rapidash.discover.sample.Feature;

/**
 * How far groups agree on a column.
 *
 * @param repeats the rows with a value, less one for each group
 * @param exceptions those that differ from their group's majority
 * @param expected those that would if the column were shuffled
 * @param breadth a few repeats for each group, but none for those with the most usual majority
 * @param echoes the pairs of a group's exceptions that agree with each other
 * @param chanceEchoes those that would if they were strewn evenly, as values of other rows or the
 *     same default
 */
public record Consensus(
    int repeats, int exceptions, double expected, int breadth, double echoes, double chanceEchoes) {
  private static final int BREADTH_PER_GROUP = 6;

  public static Consensus of(Groups groups, Feature feature, NullMode nulls) {
    int[] codes = feature.codes();
    int skipped = Groups.skipped(feature, nulls);
    double counted = skipped < 0 ? feature.rows() : feature.present();
    double collisions = feature.collisionChance();
    int[] counts = new int[feature.size() + 1];
    int repeats = 0;
    int exceptions = 0;
    double expected = 0;
    int breadth = 0;
    int[] breadths = new int[counts.length];
    int widest = 0;
    double echoes = 0;
    int[] dissent = new int[counts.length];
    double echoesAnywhere = 0;
    double pairsWithin = 0;
    double chanceEchoes = 0;
    for (int group = 0; group < groups.count(); group++) {
      int size = 0;
      int majority = 0;
      double agreeing = 0;
      for (int i = groups.starts[group]; i < groups.starts[group + 1]; i++) {
        int code = codes[groups.rows[i]];
        if (code != skipped) {
          size++;
          agreeing += counts[code]++;
          majority = counts[code] > counts[majority] ? code : majority;
        }
      }
      if (size > 1) {
        double usual = feature.count(majority) / counted;
        int others = size - counts[majority];
        repeats += size - 1;
        exceptions += others;
        expected += (size - 1) * (1 - usual);
        breadth += Math.min(BREADTH_PER_GROUP, size - 1);
        breadths[majority] += Math.min(BREADTH_PER_GROUP, size - 1);
        widest = Math.max(widest, breadths[majority]);
        echoes += agreeing - pairs(counts[majority]);
        chanceEchoes +=
            pairs(size)
                * (usual < 1
                    ? Math.min(1, Math.max(0, collisions - usual * usual) / Math.pow(1 - usual, 2))
                    : 0);
      }

      for (int i = groups.starts[group]; i < groups.starts[group + 1]; i++) {
        int code = codes[groups.rows[i]];
        if (code != majority && code != skipped) {
          echoesAnywhere += (double) counts[code] * dissent[code];
          dissent[code] += counts[code];
        }
        counts[code] = 0;
      }
      pairsWithin += pairs(size);
    }
    double rate = exceptions / Math.max(1.0, repeats);
    return new Consensus(
        repeats,
        exceptions,
        expected,
        breadth - widest,
        echoes,
        rate
            * rate
            * Math.max(
                chanceEchoes, pairsWithin * echoesAnywhere / Math.max(1, pairs(exceptions))));
  }

  private static double pairs(int rows) {
    return rows * (rows - 1.0) / 2;
  }

  /** Slips are independent. Exceptions that keep agreeing with each other are real. */
  public boolean exceptionsRecur() {
    return echoes > 3 * chanceEchoes + 2 + exceptions / 4.0;
  }
}
