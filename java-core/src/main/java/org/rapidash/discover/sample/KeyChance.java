package org.rapidash.discover.sample;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.rapidash.table.Family;

/** Tells a column that is unique by design from a measurement with too many digits to repeat. */
public final class KeyChance {
  /** The collisions that a number's precision and spread must promise. */
  private static final double FEWEST_COLLISIONS = 6;

  /** A value's neighbours, on each side, that show how dense the values are around it. */
  private static final int NEIGHBOURS = 4;

  /** Nobody measures a quantity that stays so large, to the last digit. */
  private static final double LEAST_SERIAL = 1e7;

  /** Drawn evenly from some range, the largest is about twice the median. Sizes are more skewed. */
  private static final double EVEN_SPREAD = 2.5;

  private static final int EXAMINED_TEXTS = 256;

  private KeyChance() {}

  /**
   * Whether it means something that a column has no repeats.
   *
   * @param scale the rows of the table for each of the feature's
   * @param repeats the share of the rows that repeat a value all the same
   */
  public static boolean isDesigned(Feature feature, double scale, double repeats) {
    if (!feature.isQuantity()) {
      return repeats == 0
          || feature.family() != Family.TEXT
          || !repeatsAsByChance(feature, scale, repeats);
    }
    double[] values = Arrays.stream(feature.numbers()).filter(Double::isFinite).toArray();
    if (values.length < 2) {
      return false;
    }
    boolean isWhole = feature.isNumber() && feature.precision().isWhole();
    if (isWhole && looksDrawn(values)) {
      return true;
    }
    double step = step(values, feature.precision().grain());
    double collisions = 0;
    for (int i = 0; i < values.length; i++) {
      int from = Math.max(0, i - NEIGHBOURS);
      int to = Math.min(values.length - 1, i + NEIGHBOURS);
      collisions += Math.min(1, scale * step * (to - from) / (values[to] - values[from]));
    }
    // Small tables cannot promise that many, but 1, 2, 3 and so on is no measurement.
    double expected = collisions / 2 / values.length;
    return expected >= Math.min(FEWEST_COLLISIONS / (values.length * scale), 0.4)
        && repeats <= expected / 8;
  }

  /** Codes such as telephone numbers repeat as often as random characters would. */
  private static boolean repeatsAsByChance(Feature feature, double scale, double repeats) {
    int examined = Math.min(feature.size(), EXAMINED_TEXTS);
    List<String> texts =
        IntStream.range(0, examined)
            .mapToObj(i -> feature.text((int) ((long) i * feature.size() / examined)))
            .toList();
    double expected = feature.present() * scale / 2;
    for (int place = 0; place < texts.get(0).length() && expected > repeats / 8; place++) {
      Map<Integer, Integer> counts = new HashMap<>();
      double pairs = 0;
      for (String text : texts) {
        pairs +=
            counts.merge(place < text.length() ? (int) text.charAt(place) : -1, 1, Integer::sum)
                - 1;
      }
      expected *= 2 * pairs / examined / Math.max(1, examined - 1);
    }
    return expected > repeats / 8 && expected < 8 * repeats;
  }

  /** Random identifiers, hashes, and codes with a fixed number of digits. */
  private static boolean looksDrawn(double[] values) {
    double[] sizes = Arrays.stream(values).map(Math::abs).sorted().toArray();
    double median = sizes[sizes.length / 2];
    return median >= LEAST_SERIAL && sizes[sizes.length - 1] <= EVEN_SPREAD * median;
  }

  /** The greatest step of which all gaps are multiples, as an hour is for hourly times. */
  private static double step(double[] values, double grain) {
    long steps = 0;
    for (int i = 1; i < values.length && grain > 0 && steps != 1; i++) {
      long gap = Math.round((values[i] - values[i - 1]) / grain);
      while (gap != 0) {
        long rest = steps % gap;
        steps = gap;
        gap = rest;
      }
    }
    return steps * grain;
  }
}
