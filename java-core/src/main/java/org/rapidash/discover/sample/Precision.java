package org.rapidash.discover.sample;

import java.util.Arrays;

/**
 * How a column's numbers were rounded, as their digits show.
 *
 * @param grain the unit of the last decimal place: 1 for whole numbers, 0 where there is none
 * @param relative the error for each unit of size, from the type or from a limit on the digits
 */
public record Precision(double grain, double relative) {
  private static final int MOST_PLACES = 12;
  private static final int EXAMINED_VALUES = 512;

  /** Doubles that were printed with 15 digits, or went through a few operations. */
  private static final double DOUBLE_ERROR = 1e-14;

  private static final double SINGLE_ERROR = 0x1p-23;

  /** Nobody cuts numbers to fewer significant digits than this. */
  private static final int FEWEST_DIGITS = 6;

  /** A few cells that were typed or computed differently do not set the grain. */
  private static final double USUAL_SHARE = 0.95;

  /** The precision of the first {@code size} numbers, which are different. */
  static Precision of(double[] numbers, int size) {
    double[] some = new double[Math.min(size, EXAMINED_VALUES)];
    Arrays.setAll(some, i -> Math.abs(numbers[(int) ((long) i * size / some.length)]));
    double[] finite = Arrays.stream(some).filter(x -> x > 0 && Double.isFinite(x)).toArray();
    if (finite.length == 0) {
      return new Precision(1, DOUBLE_ERROR);
    }
    double error = DOUBLE_ERROR;
    int places = usualPlaces(finite, error);
    if (places > FEWEST_DIGITS && Arrays.stream(finite).allMatch(Precision::isSingle)) {
      error = SINGLE_ERROR;
      places = usualPlaces(finite, error);
    }
    int digits = 0;
    for (double x : finite) {
      digits = Math.max(digits, magnitude(x) + places(x, error));
    }
    int largest = magnitude(Arrays.stream(finite).max().orElseThrow());
    boolean cutsDigits = digits >= FEWEST_DIGITS && largest + places > digits;
    return new Precision(
        places > MOST_PLACES ? 0 : Math.pow(10, -places),
        Math.max(error, cutsDigits ? 5 * Math.pow(10, -digits) : 0));
  }

  private static boolean isSingle(double x) {
    return Math.abs((float) x - x) <= DOUBLE_ERROR * x;
  }

  private static int usualPlaces(double[] numbers, double error) {
    int[] places = Arrays.stream(numbers).mapToInt(x -> places(x, error)).sorted().toArray();
    return places[(int) (USUAL_SHARE * places.length)];
  }

  private static int places(double x, double error) {
    int places = 0;
    for (double scaled = x; places <= MOST_PLACES; scaled *= 10, places++) {
      if (Math.abs(scaled - Math.rint(scaled)) <= error * scaled) {
        break;
      }
    }
    return places;
  }

  private static int magnitude(double x) {
    return (int) Math.floor(Math.log10(x)) + 1;
  }

  public boolean isWhole() {
    return grain == 1;
  }

  /** The most that rounding can have changed a value. */
  public double error(double value) {
    return Math.max(grain / 2, relative * Math.abs(value));
  }
}
