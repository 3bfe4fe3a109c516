package org.rapidash.discover.sample;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Codes;
import org.rapidash.table.Column;
import org.rapidash.table.Encoder;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Operands;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;

/**
 * A column with its values numbered from zero, for work that counts and compares them. The numbers
 * follow the order of the values where the column has one, and missing comes last.
 *
 * <p>Four bytes a row, and sixteen for each value. Nobody may change the arrays.
 */
public final class Feature {

  private static final int FEW_VALUES = 100;

  private final String name;
  private final Column column;
  private final Column plain;
  private final boolean isLabel;
  private final Execution execution;
  private final int[] codes;
  private final int[] counts;
  private final int[] firstRows;
  private final int mode;
  private final double equalPairs;
  private final Lazy<double[]> numbers = new Lazy<>();
  private final Lazy<double[]> values = new Lazy<>();
  private final Lazy<int[]> sortedRows = new Lazy<>();
  private final Lazy<Precision> precision = new Lazy<>();

  public Feature(String name, Column column, Execution execution) {
    this(name, column, false, execution);
  }

  Feature(String name, Column column, boolean isLabel, Execution execution) {
    this.isLabel = isLabel;
    this.name = name;
    this.column = column;
    this.execution = execution;
    plain = column instanceof CategoryColumn category ? category.decoded(execution) : column;
    codes = new int[column.rows()];
    Codes sparse =
        Encoder.encode(Operands.of(column, execution), column.isOrdered(), execution).s();
    int size = renumber(sparse, codes);
    counts = new int[size + 1];
    firstRows = new int[size + 1];
    for (int row = codes.length - 1; row >= 0; row--) {
      counts[codes[row]]++;
      firstRows[codes[row]] = row;
    }
    int commonest = 0;
    for (int code = 1; code < size; code++) {
      commonest = counts[code] > counts[commonest] ? code : commonest;
    }
    mode = commonest;
    equalPairs = Arrays.stream(counts, 0, size).mapToDouble(count -> count * (count - 1.0)).sum();
  }

  /** Closes the gaps between the codes, and returns the number of values. */
  private static int renumber(Codes sparse, int[] out) {
    int size = 0;
    if (sparse.isDense() && sparse.size() <= 8L * out.length + 1024) {
      int[] ranks = new int[sparse.size()];
      for (int row = 0; row < out.length; row++) {
        out[row] = (int) sparse.key(row);
        ranks[out[row]] = 1;
      }
      for (int code = 0; code < ranks.length - 1; code++) {
        int used = ranks[code];
        ranks[code] = size;
        size += used;
      }
      ranks[ranks.length - 1] = size;
      Arrays.setAll(out, row -> ranks[out[row]]);
      return size;
    }
    long[] keys = new long[out.length];
    sparse.read(0, keys.length, keys);
    Arrays.sort(keys);
    for (long key : keys) {
      if (key != sparse.missingCode() && (size == 0 || key != keys[size - 1])) {
        keys[size++] = key;
      }
    }
    for (int row = 0; row < out.length; row++) {
      int rank = Arrays.binarySearch(keys, 0, size, sparse.key(row));
      out[row] = rank < 0 ? size : rank;
    }
    return size;
  }

  public String name() {
    return name;
  }

  public Operand.Cell cell() {
    return new Operand.Cell(Side.S, name);
  }

  public Column column() {
    return column;
  }

  public Family family() {
    return column.type().family();
  }

  public int rows() {
    return codes.length;
  }

  /** The number of different values, which is also the code of a missing one. */
  public int size() {
    return counts.length - 1;
  }

  public int[] codes() {
    return codes;
  }

  /** The rows that have a code, which may be that of a missing value. */
  public int count(int code) {
    return counts[code];
  }

  public int firstRow(int code) {
    return firstRows[code];
  }

  public int missing() {
    return counts[size()];
  }

  public int present() {
    return rows() - missing();
  }

  /** The rows that have a value, in the order of their codes. */
  public int[] sortedRows() {
    return sortedRows.get(
        execution,
        () -> {
          int[] next = new int[counts.length];
          for (int code = 1; code < next.length; code++) {
            next[code] = next[code - 1] + counts[code - 1];
          }
          int[] sorted = new int[rows()];
          for (int row = 0; row < sorted.length; row++) {
            sorted[next[codes[row]]++] = row;
          }
          return Arrays.copyOf(sorted, present());
        });
  }

  /** The most frequent value. There must be one. */
  public int mode() {
    return mode;
  }

  /** The chance that two different rows with values have the same one. */
  public double collisionChance() {
    return present() < 2 ? 1 : equalPairs / present() / (present() - 1);
  }

  public boolean isOrdered() {
    return column.isOrdered() && !isLabel;
  }

  /** Whether the values lie on a line: numbers and times, but not the labels of categories. */
  public boolean isQuantity() {
    return isOrdered() && !(column instanceof CategoryColumn);
  }

  public boolean isNumber() {
    return isQuantity() && family() == Family.NUMBER;
  }

  /** Whether it is an amount that happens to have some value, and no label or count. */
  public boolean isMeasurement() {
    return isNumber() && !precision().isWhole() && size() > FEW_VALUES;
  }

  /** Whether it numbers the rows, as far as one can tell. */
  public boolean isSerial() {
    return isNumber()
        && precision().isWhole()
        && size() > 0.99 * present()
        && KeyChance.isDesigned(this, 1, 0);
  }

  /** Each code's quantity, with times in seconds. That of a missing value is NaN. */
  public double[] numbers() {
    return numbers.get(
        execution,
        () -> {
          double[] all = new double[size() + 1];
          Arrays.setAll(all, code -> code == size() ? Double.NaN : numberAt(firstRows[code]));
          return all;
        });
  }

  /** Each row's quantity. */
  public double[] values() {
    return values.get(
        execution,
        () -> {
          double[] byCode = numbers();
          double[] all = new double[rows()];
          Arrays.setAll(all, row -> byCode[codes[row]]);
          return all;
        });
  }

  public Precision precision() {
    return precision.get(execution, () -> Precision.of(numbers(), size()));
  }

  private double numberAt(int row) {
    if (!(plain instanceof KeyColumn keys)) {
      return NumberBytes.valueOf(bytesAt(row)).doubleValue();
    }
    Scale scale = keys.scale();
    long key = keys.key(row);
    if (scale.isFloat()) {
      return Scale.doubleOf(key);
    }
    if (family() == Family.NUMBER && scale.matches(Scale.INTEGER)) {
      return (double) key;
    }
    int shift = family() == Family.NUMBER ? 0 : PlainValues.NANOSECOND_DIGITS;
    return scale.valueOf(key).movePointLeft(shift).doubleValue();
  }

  private byte[] bytesAt(int row) {
    return ((BytesColumn) plain).read(row, 1, new Slices()).get(0);
  }

  /** A value of a column of text. */
  public String text(int code) {
    return new String(bytesAt(firstRows[code]), StandardCharsets.UTF_8);
  }

  /** A value as text, a boolean or an exact number, with times in nanoseconds. Else null. */
  public Object plain(int code) {
    int row = firstRows[code];
    return switch (family()) {
      case TEXT -> text(code);
      case BOOLEAN -> ((KeyColumn) plain).key(row) != 0;
      case NUMBER -> Double.isFinite(numberAt(row)) ? RoundNumbers.tidy(decimalAt(row)) : null;
      case NAIVE_TIME, ZONED_TIME, TIME_OF_DAY, DURATION -> decimalAt(row);
      default -> null;
    };
  }

  /** A value as a rule spells it. Raw bytes, infinities and far-off times have no spelling. */
  public Optional<Operand> literal(int code) {
    return PlainValues.literal(plain(code), family());
  }

  private BigDecimal decimalAt(int row) {
    if (!(plain instanceof KeyColumn keys)) {
      return NumberBytes.valueOf(bytesAt(row));
    }
    Scale scale = keys.scale();
    if (!scale.isFloat()) {
      return scale.valueOf(keys.key(row));
    }
    double value = Scale.doubleOf(keys.key(row));
    if (value == Math.rint(value)) {
      return new BigDecimal(value);
    }
    return new BigDecimal(
        scale.equals(Scale.SINGLE) ? Float.toString((float) value) : Double.toString(value));
  }
}
