package org.rapidash.table;

import java.time.ZoneId;
import java.time.ZoneOffset;
import org.rapidash.constraint.Operator;
import org.rapidash.support.Failure;

/**
 * What a column holds, and so which comparisons it allows. Any column may be tested for missing
 * values.
 *
 * @param label the type's name in messages. For the families {@code MIXED} and {@code OPAQUE} it
 *     completes "column 'tags' ...", as in "holds lists, which cannot be compared".
 * @param paddedTo for integers that the input spells with leading zeros, the least number of
 *     digits; else 0. Beside text, such a column is that spelling.
 * @param decimalFractions whether the fractions of a mixed column are decimals rather than floats
 * @param zone the name or offset of the zone on whose clocks times are read; empty for UTC
 */
public record ColumnType(
    Family family, String label, int paddedTo, boolean decimalFractions, String zone) {
  public ColumnType(Family family, String label) {
    this(family, label, 0, false, "");
  }

  /** Throws {@link java.time.DateTimeException} for a zone that this JVM does not know. */
  public ZoneId zoneId() {
    return zone.isEmpty() ? ZoneOffset.UTC : ZoneId.of(zone);
  }

  public ColumnType inZone(String name) {
    return new ColumnType(family, label, paddedTo, decimalFractions, name);
  }

  /** Whether every comparison has a meaning, which a search needs of its columns. */
  public boolean isSearchable() {
    return family != Family.MIXED && family != Family.OPAQUE;
  }

  /** Fails with a message for users unless the column of this name allows the comparison. */
  public void requireAllows(String name, Operator comparison) {
    if (family == Family.OPAQUE || (family == Family.MIXED && comparison.isInequality())) {
      throw refusal(name);
    }
  }

  /** The error for a use that a column which is not {@link #isSearchable} does not allow. */
  public Failure refusal(String name) {
    return Failure.constraint("column '" + name + "' " + label + ".");
  }
}
