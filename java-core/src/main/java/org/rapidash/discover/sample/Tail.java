package org.rapidash.discover.sample;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Optional;

/**
 * The upper end of some numbers. It is an edge if they pile up against it or run into a round
 * number undiminished. Most tails thin out instead, and the next batch goes further.
 */
public final class Tail {
  public static final int FEWEST_PILED = 8;

  /** The last values, and the number after them that they are compared with. */
  private static final int NEAR = 16;

  private static final int FAR = 32;

  private final double[] sorted;

  /** The numbers ascend, and are finite. */
  public Tail(double[] sorted) {
    this.sorted = sorted;
  }

  /** The lower end, as the upper end of the negated numbers. */
  public Tail mirrored() {
    double[] negated = new double[sorted.length];
    Arrays.setAll(negated, i -> 0 - sorted[sorted.length - 1 - i]);
    return new Tail(negated);
  }

  public int size() {
    return sorted.length;
  }

  /** The number that has so many above it. */
  public double at(int depth) {
    return sorted[Math.max(0, sorted.length - 1 - depth)];
  }

  /** The same without its greatest numbers. */
  public Tail without(int count) {
    return new Tail(Arrays.copyOf(sorted, sorted.length - count));
  }

  /** An edge that has at most so many numbers beyond it, all strewn far from it. */
  public Optional<BigDecimal> edgeBehind(int strays) {
    for (int depth = 0; depth <= strays && depth < size(); depth = runEnd(depth)) {
      Optional<BigDecimal> edge = edgeAt(depth);
      if (edge.isPresent() && (depth == 0 || isClear(depth))) {
        return edge;
      }
    }
    return Optional.empty();
  }

  /** Whether the stretch beyond an edge is nearly empty, compared with as long a one inside it. */
  private boolean isClear(int depth) {
    int inner = Math.max(runEnd(runEnd(depth)), depth + 2 * FAR) - 1;
    double reach = at(depth) + (at(depth) - at(inner));
    int close = 0;
    while (close < depth && at(depth - 1 - close) <= reach) {
      close++;
    }
    return 50 * close <= inner - depth;
  }

  private Optional<BigDecimal> edgeAt(int depth) {
    double top = at(depth);
    int second = runEnd(depth);
    int piled = second - depth;
    if (piled >= FEWEST_PILED) {
      int[] counts = new int[3];
      int values = 0;
      for (int from = second; values < counts.length && from < size(); from = runEnd(from)) {
        counts[values++] = runEnd(from) - from;
      }
      Arrays.sort(counts, 0, values);
      return 2 * piled >= counts[values / 2]
          ? Optional.of(RoundNumbers.simplest(top, top))
          : Optional.empty();
    }

    double near = top - at(depth + NEAR);
    double far = at(depth + NEAR) - at(depth + NEAR + FAR);
    if (size() < depth + 2 * (NEAR + FAR) || near > far) {
      return Optional.empty();
    }
    BigDecimal round = RoundNumbers.simplest(top, top + near / 2);
    double lastPlace = RoundNumbers.lastPlace(round);
    return RoundNumbers.digits(round) <= 2 && near <= 0.08 * lastPlace
        ? Optional.of(round)
        : Optional.empty();
  }

  /** The depth of the next smaller number. */
  private int runEnd(int depth) {
    int end = depth + 1;
    while (end < size() && at(end) == at(depth)) {
      end++;
    }
    return end;
  }
}
