package org.rapidash.discover.group;

import java.util.Arrays;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.sample.Feature;
import org.rapidash.support.IntList;

/**
 * Rows of a sample in groups of two or more that agree on some columns. Unlike the engine's
 * partitions these are never cached or shared: a search makes thousands, each in microseconds.
 * Within a group the rows keep their order, so in a sample neighbours are a random pair.
 */
public final class Groups {
  final int[] rows;
  final int[] starts;

  private Groups(int[] rows, int[] starts) {
    this.rows = rows;
    this.starts = starts;
  }

  /** One group. */
  public static Groups of(int[] rows) {
    return new Groups(rows, rows.length < 2 ? new int[1] : new int[] {0, rows.length});
  }

  /** The code that takes no part in a feature, or else one that no row has. */
  static int skipped(Feature feature, NullMode nulls) {
    return nulls == NullMode.SKIP ? feature.size() : -1;
  }

  public Groups refine(Feature feature, NullMode nulls) {
    int[] codes = feature.codes();
    int skipped = skipped(feature, nulls);
    int[] counts = new int[feature.size() + 1];
    int[] next = new int[counts.length];
    int[] refined = new int[size()];
    IntList ends = new IntList();
    ends.add(0);
    int size = 0;
    for (int group = 0; group < count(); group++) {
      for (int i = starts[group]; i < starts[group + 1]; i++) {
        counts[codes[rows[i]]]++;
      }
      for (int i = starts[group]; i < starts[group + 1]; i++) {
        int code = codes[rows[i]];
        if (counts[code] > 0) {
          boolean stays = counts[code] > 1 && code != skipped;
          next[code] = stays ? size : -1;
          if (stays) {
            size += counts[code];
            ends.add(size);
          }
          counts[code] = 0;
        }
        if (next[code] >= 0) {
          refined[next[code]++] = rows[i];
        }
      }
    }
    return new Groups(Arrays.copyOf(refined, size), ends.toArray());
  }

  public int count() {
    return starts.length - 1;
  }

  /** The rows in all groups. */
  public int size() {
    return starts[count()];
  }

  /** The rows of one group. */
  public int[] rows(int group) {
    return Arrays.copyOfRange(rows, starts[group], starts[group + 1]);
  }

  /** The rows that repeat an earlier one. */
  public int repeats() {
    return size() - count();
  }

  /** The unordered pairs within groups. */
  double pairs() {
    double pairs = 0;
    for (int group = 0; group < count(); group++) {
      double size = starts[group + 1] - starts[group];
      pairs += size * (size - 1) / 2;
    }
    return pairs;
  }

  /**
   * About the chance that two rows of a group differ in a feature, or 1 if none can be compared.
   */
  public double disagreement(Feature feature, NullMode nulls, int pairs) {
    int[] codes = feature.codes();
    int skipped = skipped(feature, nulls);
    int step = Math.max(1, repeats() / pairs);
    int compared = 0;
    int different = 0;
    for (int i = 1, group = 0; i < size(); i += step) {
      while (starts[group + 1] <= i) {
        group++;
      }
      int first = codes[rows[i - 1]];
      int second = codes[rows[i]];
      if (i > starts[group] && first != skipped && second != skipped) {
        compared++;
        different += first != second ? 1 : 0;
      }
    }
    return compared == 0 ? 1 : (double) different / compared;
  }

  /** Whether neighbours differ so much more often than this that a closer look is needless. */
  boolean disagreesOver(Feature feature, NullMode nulls, double rate) {
    int[] codes = feature.codes();
    int skipped = skipped(feature, nulls);
    double credit = 6 + 0.02 * rate * size();
    for (int group = 0; group < count(); group++) {
      for (int i = starts[group] + 1; i < starts[group + 1]; i++) {
        int first = codes[rows[i - 1]];
        int second = codes[rows[i]];
        if (first != skipped && second != skipped) {
          credit += first == second ? rate : rate - 1;
          if (credit < 0) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** The rows that repeat a value within their group, counted until they exceed a limit. */
  int collisions(Feature feature, NullMode nulls, double limit) {
    int[] codes = feature.codes();
    int skipped = skipped(feature, nulls);
    int[] lastGroup = new int[feature.size() + 1];
    int collisions = 0;
    for (int group = 0; group < count(); group++) {
      for (int i = starts[group]; i < starts[group + 1] && collisions <= limit; i++) {
        int code = codes[rows[i]];
        collisions += lastGroup[code] == group + 1 && code != skipped ? 1 : 0;
        lastGroup[code] = group + 1;
      }
      if (collisions > limit) {
        break;
      }
    }
    return collisions;
  }
}
