package org.rapidash.arrow;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Scale;

/**
 * Reads 128-bit decimals whose later places are all zero as keys. In Spark's default type, {@code
 * decimal(38, 18)}, even 10.00 overflows a long.
 *
 * <p>An exact division by 10^k is a shift by k and a product with the inverse of 5^k modulo 2^64.
 * Multiplying back tells whether it was exact.
 */
final class RoundDecimals {
  /** Enough for money, with twelve digits left before the point. Fixed, so that parts agree. */
  private static final int KEPT_PLACES = 6;

  private static final int MAX_DROPPED_PLACES = 18;
  private static final int WIDTH = 2 * Long.BYTES;

  private final Chunks chunks;
  private final int dropped;
  private final long divisor;
  private final long inverse;

  private RoundDecimals(Chunks chunks, int dropped) {
    this.chunks = chunks;
    this.dropped = dropped;
    divisor = BigInteger.TEN.pow(dropped).longValueExact();
    BigInteger modulus = BigInteger.ONE.shiftLeft(Long.SIZE);
    inverse = BigInteger.valueOf(5).pow(dropped).modInverse(modulus).longValue();
  }

  /** The column, unless a value has too many places or digits. That takes a pass to find out. */
  static Optional<Column> column(Chunks chunks, ColumnType type, int places) {
    int dropped = places - KEPT_PLACES;
    if (dropped < 1 || dropped > MAX_DROPPED_PLACES) {
      return Optional.empty();
    }
    RoundDecimals decimals = new RoundDecimals(chunks, dropped);
    long[] keys = new long[KeyReader.BLOCK];
    for (int from = 0; from < chunks.rows(); from += keys.length) {
      if (!decimals.divide(from, Math.min(keys.length, chunks.rows() - from), keys)) {
        return Optional.empty();
      }
    }
    Scale scale = Scale.steps(BigDecimal.ONE.movePointLeft(KEPT_PLACES));
    return Optional.of(
        KeyColumn.of(type, scale, chunks.rows(), decimals::divide, chunks.validity()));
  }

  /** Returns whether every quotient is exact. */
  private boolean divide(int from, int count, long[] out) {
    boolean[] exact = {true};
    chunks.forEachPiece(
        from,
        count,
        (chunk, start, size, done) -> {
          ByteBuffer window = chunk.values().window((long) WIDTH * start);
          int index = chunk.values().index((long) WIDTH * start);
          for (int i = 0; i < size; i++, index += WIDTH) {
            long low = window.getLong(index);
            long high = window.getLong(index + Long.BYTES);
            long key = ((low >>> dropped) | (high << (Long.SIZE - dropped))) * inverse;
            out[done + i] = key;
            if ((key * divisor != low || Math.multiplyHigh(key, divisor) != high)
                && !chunk.isNull(start + i)) {
              exact[0] = false;
            }
          }
        });
    return exact[0];
  }
}
