package org.rapidash.constraint;

import java.math.BigDecimal;
import org.rapidash.support.Failure;

/** The share of rows that may be wrong. */
public final class Tolerance {
  private Tolerance() {}

  public static void require(double tolerance) {
    if (!(tolerance >= 0 && tolerance < 1)) {
      throw Failure.option(
          "tolerance is a share of the rows, from 0 to below 1, not " + tolerance + ".");
    }
  }

  /** Rounds down the product as written, so that 0.29 of 100 rows are 29. */
  public static long allowedRows(double tolerance, long rows) {
    require(tolerance);
    return BigDecimal.valueOf(tolerance).multiply(BigDecimal.valueOf(rows)).longValue();
  }
}
