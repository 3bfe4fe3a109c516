package org.rapidash.discover.column;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.RoundNumbers;
import org.rapidash.discover.sample.Sample;
import org.rapidash.discover.sample.Tail;

/**
 * Limits for a column of numbers that the next batch should keep: an edge where values pile up,
 * else the sign, else a fence well beyond the extreme. The extremes themselves would not last.
 */
final class Ranges {
  /** A few values so many times larger than all others have the wrong unit, or stand for none. */
  private static final double ABSURD = 20;

  /** How far a tail reaches is measured from the value with so many beyond it. */
  private static final int TAIL_ROWS = 10;

  private static final double NEAREST_FENCE = 2;
  private static final double USUAL_FENCE = 10;
  private static final double FARTHEST_FENCE = 100;

  private static final int FIRST_YEAR = 1500;
  private static final int LAST_YEAR = 2200;

  private Ranges() {}

  /** The limits, with up to {@code spare} rows beyond them that look like slips. */
  static Optional<Predicate> of(Feature feature, Sample sample, int spare) {
    double[] values = feature.values();
    double[] sorted =
        Arrays.stream(feature.sortedRows())
            .mapToDouble(row -> values[row])
            .filter(Double::isFinite)
            .toArray();
    if (sorted.length < feature.present() - spare || sorted.length < TAIL_ROWS) {
      return Optional.empty();
    }
    Tail upper = withoutSlips(withoutSlips(new Tail(sorted), spare).mirrored(), spare).mirrored();
    Tail lower = upper.mirrored();
    if (areYears(-lower.at(0), upper.at(0))) {
      return Optional.of(centuries(feature, -lower.at(0), upper.at(0)));
    }
    boolean hasEdges = feature.size() > 1;
    // Serial numbers go on growing, and whatever else moves one way down the table.
    int trend = trend(feature, sample);
    boolean isSerial = feature.isSerial();
    List<Predicate> limits = new ArrayList<>();
    limit(lower, hasEdges && trend == 0 && !isSerial, trend < 0 || isSerial)
        .map(
            bound ->
                feature.precision().isWhole() ? bound.setScale(0, RoundingMode.CEILING) : bound)
        .ifPresent(
            bound -> limits.add(Statements.compare(feature.cell(), Operator.GE, bound.negate())));
    limit(upper, hasEdges && trend == 0, trend > 0 || (isSerial && isDense(upper, sample)))
        .ifPresent(bound -> limits.add(Statements.compare(feature.cell(), Operator.LE, bound)));
    return limits.isEmpty() ? Optional.empty() : Optional.of(Predicate.all(limits));
  }

  private static boolean isDense(Tail tail, Sample sample) {
    return tail.at(0) - tail.at(tail.size()) < 100.0 * sample.table().rows();
  }

  static boolean areYears(double least, double most) {
    return least >= FIRST_YEAR && most <= LAST_YEAR;
  }

  /** Years have no edge that lasts, and a fence at twice the extreme would be absurd. */
  private static Predicate centuries(Feature feature, double least, double most) {
    BigDecimal from = BigDecimal.valueOf(100 * (long) Math.floor(least / 100 - 0.5));
    BigDecimal to = BigDecimal.valueOf(100 * (long) Math.ceil(most / 100 + 0.5));
    return Predicate.all(
        List.of(
            Statements.compare(feature.cell(), Operator.GE, from),
            Statements.compare(feature.cell(), Operator.LE, to)));
  }

  /** 1 if the last third of the table mostly lies above all of the first, -1 if below, else 0. */
  private static int trend(Feature feature, Sample sample) {
    int least = feature.size();
    int most = -1;
    int[] codes = feature.codes();
    for (int row = 0; row < codes.length; row++) {
      if (sample.depth(row) < 1.0 / 3 && codes[row] < feature.size()) {
        least = Math.min(least, codes[row]);
        most = Math.max(most, codes[row]);
      }
    }
    int beyond = 0;
    for (int row = 0; row < codes.length; row++) {
      if (sample.depth(row) > 2.0 / 3 && codes[row] < feature.size()) {
        beyond += codes[row] > most ? 1 : codes[row] < least ? -1 : 0;
      }
    }
    return most >= 0 && Math.abs(beyond) > 3 + feature.present() / 8 ? Integer.signum(beyond) : 0;
  }

  /** Takes off the values that are absurdly large, or that alone are above zero and far from it. */
  private static Tail withoutSlips(Tail tail, int spare) {
    for (int count = Math.min(spare, tail.size() / 4); count > 0; count--) {
      double slip = tail.at(count - 1);
      double next = tail.at(count);
      double spread = next - tail.at(tail.size() - 1 - spare);
      boolean isAbsurd = slip > ABSURD * Math.max(Math.abs(next), spread) && spread > 0;
      // A value that lost its sign is as large as others are. A tail that crosses zero is not.
      boolean isNoTail =
          slip == tail.at(0) || tail.at(count / 2) >= -tail.at(count + tail.size() / 20) / 2;
      boolean hasWrongSign =
          slip > 0
              && next <= 0
              && isNoTail
              && tail.at(count / 2) - next > 2 * (next - tail.at(2 * count + 4));
      // Where nearly all values are zero, the others are the point of the column.
      if (isAbsurd || (hasWrongSign && tail.at(tail.size() - 1 - 4 * count) < 0)) {
        return tail.without(count);
      }
    }
    return tail;
  }

  private static Optional<BigDecimal> limit(Tail tail, boolean mayHaveEdge, boolean moves) {
    double top = tail.at(0);
    double bottom = tail.at(tail.size());
    Optional<BigDecimal> edge = mayHaveEdge ? tail.edgeBehind(0) : Optional.empty();
    // A price that is frequent today is no limit on tomorrow's.
    if (edge.filter(own -> own.scale() <= 0 || RoundNumbers.digits(own) == 1).isPresent()
        && top > bottom) {
      // A long number is a value that happens to be frequent, so it gets a little room.
      return edge.map(own -> RoundNumbers.digits(own) > 2 ? RoundNumbers.up(top, 2) : own);
    }
    if (top <= 0 && bottom < 0) {
      boolean keepsAway = !moves && top < tail.at(tail.size() / 2) / 4 && top <= -USUAL_FENCE;
      return Optional.of(keepsAway ? RoundNumbers.up(top / USUAL_FENCE, 1) : BigDecimal.ZERO);
    }
    if (moves || top <= 0) {
      return Optional.empty();
    }
    double reach = top / Math.max(0, tail.at(TAIL_ROWS));
    double factor =
        reach > USUAL_FENCE ? FARTHEST_FENCE : Math.min(USUAL_FENCE, NEAREST_FENCE * reach * reach);
    double fence = Math.max(factor * top, top - bottom);
    return Double.isFinite(fence) ? Optional.of(RoundNumbers.up(fence, 1)) : Optional.empty();
  }
}
