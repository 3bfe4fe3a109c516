package org.rapidash.verify.external;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Family;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Operands;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;
import org.rapidash.verify.eval.Evaluator;

/**
 * A hash of each row's group, which is the same in every slice of a table and on both sides of an
 * equality. One thread uses each instance.
 *
 * <p>A column that is compared with itself has one form throughout, and its keys or bytes are
 * hashed. Other operands may be integers in one place and floats or long decimals in another. Their
 * numbers are reduced modulo a prime, which depends on nothing but the exact value.
 */
final class GroupHashes implements KeyReader {
  private static final long PRIME = (1L << 61) - 1;
  private static final BigInteger BIG_PRIME = BigInteger.valueOf(PRIME);
  private static final long MISSING = 0x5bd1e9955bd1e995L;
  private static final int FRACTION_BITS = 52;

  private final List<KeyReader> operands = new ArrayList<>();
  private final List<RowSet> missing = new ArrayList<>();
  private final long[] words = new long[BLOCK];

  GroupHashes(Inquiry inquiry, Evaluator part, Side side) {
    Execution execution = inquiry.withinBlock();
    for (Join join : inquiry.joins()) {
      if (join.isEquality()) {
        Column column = part.column(join.operand(side));
        Family other = part.column(join.operand(side.other())).type().family();
        operands.add(
            join.ownColumn().isPresent()
                ? asStored(Operands.of(column, execution).s())
                : byValue(OddColumns.meeting(column, other), execution));
        missing.add(column.missing(execution));
      }
    }
  }

  /** Reads at most {@link #BLOCK} rows. The leading bits of a hash are the best mixed. */
  @Override
  public void read(int from, int count, long[] out) {
    if (operands.isEmpty()) {
      Arrays.fill(out, 0, count, 0);
    }
    for (int c = 0; c < operands.size(); c++) {
      long[] read = c == 0 ? out : words;
      operands.get(c).read(from, count, read);
      KeyColumn.replace(missing.get(c), from, count, read, MISSING);
      if (c == 0) {
        for (int i = 0; i < count; i++) {
          out[i] = Hashing.combine(0, out[i]);
        }
      } else {
        for (int i = 0; i < count; i++) {
          out[i] = Hashing.combine(out[i], read[i]);
        }
      }
    }
  }

  private static KeyReader asStored(Column column) {
    return column instanceof BytesColumn bytes ? bytes.fingerprints() : (KeyColumn) column;
  }

  private static KeyReader byValue(Column given, Execution execution) {
    Column column = given instanceof CategoryColumn category ? category.decoded(execution) : given;
    if (column instanceof KeyColumn keys) {
      LongUnaryOperator residue = residues(keys.scale());
      return (from, count, out) -> {
        keys.read(from, count, out);
        for (int i = 0; i < count; i++) {
          out[i] = residue.applyAsLong(out[i]);
        }
      };
    }
    BytesColumn bytes = (BytesColumn) column;
    Family family = column.type().family();
    if (family == Family.TEXT || family == Family.BINARY) {
      return bytes.fingerprints();
    }
    RowSet absent = column.missing(execution);
    Slices values = new Slices();
    return (from, count, out) -> {
      bytes.read(from, count, values);
      for (int i = 0; i < count; i++) {
        Optional<byte[]> number =
            family == Family.MIXED
                ? OddColumns.numberIn(values.get(i))
                : Optional.of(values.get(i));
        out[i] =
            number.isEmpty() || absent.get(from + i)
                ? values.fingerprint(i)
                : residue(NumberBytes.valueOf(number.get()));
      }
    };
  }

  private static LongUnaryOperator residues(Scale scale) {
    if (scale.isFloat()) {
      return key -> residue(Scale.doubleOf(key));
    }
    long unit = residue(scale.unit());
    long zero = residue(scale.valueOf(0));
    return key -> (times(Math.floorMod(key, PRIME), unit) + zero) % PRIME;
  }

  private static long residue(BigDecimal number) {
    BigInteger unit = BigInteger.TEN.modPow(BigInteger.valueOf(-number.scale()), BIG_PRIME);
    return number.unscaledValue().multiply(unit).mod(BIG_PRIME).longValue();
  }

  private static long residue(double number) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number)
          ? MISSING
          : residue(NumberBytes.valueOf(NumberBytes.infinity(number < 0)));
    }
    int exponent = Math.getExponent(number) - FRACTION_BITS;
    long whole = (long) Math.scalb(number, -exponent);
    // Two to the 61st is one.
    return times(Math.floorMod(whole, PRIME), 1L << Math.floorMod(exponent, 61));
  }

  private static long times(long first, long second) {
    long low = first * second;
    long sum = (low & PRIME) + (low >>> 61 | Math.multiplyHigh(first, second) << 3);
    return sum >= PRIME ? sum - PRIME : sum;
  }
}
