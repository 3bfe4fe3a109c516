package org.rapidash.spark;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import org.apache.spark.sql.catalyst.InternalRow;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Scale;

/**
 * A column of the frame. Its values are held as 64-bit keys or as bytes, both in the values' order.
 *
 * @param ordinal its place in Spark's rows
 * @param precision of a decimal, as is {@code digits}, the places after the point
 */
record Field(String name, int ordinal, Type type, int precision, int digits)
    implements Serializable {
  private static final int DIGITS_IN_LONG = 18;
  private static final int WIDE_BYTES = 16;
  private static final BigDecimal MICROSECOND = BigDecimal.valueOf(1000);
  private static final BigDecimal DAY = BigDecimal.valueOf(86_400_000_000_000L);

  enum Type {
    NULL(Family.NULL, "null"),
    BOOLEAN(Family.BOOLEAN, "boolean"),
    INT8(Family.NUMBER, "int8"),
    INT16(Family.NUMBER, "int16"),
    INT32(Family.NUMBER, "int32"),
    INT64(Family.NUMBER, "int64"),
    FLOAT32(Family.NUMBER, "float32"),
    FLOAT64(Family.NUMBER, "float64"),
    DECIMAL(Family.NUMBER, "decimal"),
    TEXT(Family.TEXT, "text"),
    BINARY(Family.BINARY, "binary"),
    DATE(Family.NAIVE_TIME, "date"),
    NAIVE_TIME(Family.NAIVE_TIME, "timestamp without a zone"),
    ZONED_TIME(Family.ZONED_TIME, "timestamp with a zone"),
    TIME_OF_DAY(Family.TIME_OF_DAY, "time of day"),
    DURATION(Family.DURATION, "duration"),
    /** Arrives as a boolean that is missing where the value is. */
    OPAQUE(Family.OPAQUE, "has a type that cannot be compared");

    private final Family family;
    private final String label;

    Type(Family family, String label) {
      this.family = family;
      this.label = label;
    }
  }

  ColumnType columnType() {
    return new ColumnType(type.family, type.label);
  }

  boolean hasKeys() {
    return type != Type.TEXT && type != Type.BINARY && !isWideDecimal();
  }

  boolean isWideDecimal() {
    return type == Type.DECIMAL && precision > DIGITS_IN_LONG;
  }

  Scale scale() {
    return switch (type) {
      case FLOAT32 -> Scale.SINGLE;
      case FLOAT64 -> Scale.DOUBLE;
      case DECIMAL -> Scale.steps(BigDecimal.ONE.scaleByPowerOfTen(-digits));
      case DATE -> Scale.steps(DAY);
      case NAIVE_TIME, ZONED_TIME, DURATION -> Scale.steps(MICROSECOND);
      default -> Scale.INTEGER;
    };
  }

  /** Unlike Spark, this takes NaN for missing. */
  boolean isMissing(InternalRow row) {
    return type == Type.NULL
        || row.isNullAt(ordinal)
        || (type == Type.FLOAT64 && Double.isNaN(row.getDouble(ordinal)))
        || (type == Type.FLOAT32 && Float.isNaN(row.getFloat(ordinal)));
  }

  long key(InternalRow row) {
    return switch (type) {
      case BOOLEAN, OPAQUE -> row.getBoolean(ordinal) ? 1 : 0;
      case INT8 -> row.getByte(ordinal);
      case INT16 -> row.getShort(ordinal);
      case INT32, DATE -> row.getInt(ordinal);
      case FLOAT32 -> Scale.keyOf(row.getFloat(ordinal));
      case FLOAT64 -> Scale.keyOf(row.getDouble(ordinal));
      case DECIMAL -> unscaled(row).longValueExact();
      default -> row.getLong(ordinal);
    };
  }

  /** Text is its UTF-8, whatever its collation. A wide decimal is its steps plus 2^127. */
  byte[] bytes(InternalRow row) {
    if (type != Type.DECIMAL) {
      return type == Type.TEXT ? row.getUTF8String(ordinal).getBytes() : row.getBinary(ordinal);
    }
    BigInteger steps = unscaled(row);
    return ByteBuffer.allocate(WIDE_BYTES)
        .putLong(steps.shiftRight(Long.SIZE).longValue() ^ Long.MIN_VALUE)
        .putLong(steps.longValue())
        .array();
  }

  /** A value in the form that it has in every column of its family. */
  byte[] canonical(byte[] bytes) {
    if (!isWideDecimal()) {
      return bytes;
    }
    byte[] signed = bytes.clone();
    signed[0] ^= Byte.MIN_VALUE;
    return NumberBytes.of(new BigDecimal(new BigInteger(signed), digits));
  }

  byte[] canonical(long key) {
    Scale scale = scale();
    return scale.isFloat() && Double.isInfinite(Scale.doubleOf(key))
        ? NumberBytes.infinity(key < 0)
        : NumberBytes.of(scale.valueOf(key));
  }

  /** Whether equal values of the two columns are held as equal keys, or as equal bytes. */
  boolean isHeldLike(Field other) {
    return hasKeys() == other.hasKeys() && scale().matches(other.scale());
  }

  private BigInteger unscaled(InternalRow row) {
    BigDecimal value = row.getDecimal(ordinal, precision, digits).toJavaBigDecimal();
    return value.setScale(digits, RoundingMode.HALF_UP).unscaledValue();
  }
}
