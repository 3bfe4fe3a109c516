package org.rapidash.table;

import java.math.BigDecimal;
import java.nio.ByteBuffer;

/**
 * Spells any number so that the bytes compare as the numbers do. It is the slow, exact form for
 * values that share no 64-bit scale.
 *
 * <p>A byte for the sign, four for the decimal exponent, then the digits without trailing zeros and
 * an end mark. A negative number has all but its first byte inverted.
 */
public final class NumberBytes {
  private static final byte NEGATIVE_INFINITY = 0;
  private static final byte ZERO = 2;
  private static final byte POSITIVE_INFINITY = 4;
  private static final int INFINITY_EXPONENT = 2001;

  private NumberBytes() {}

  public static byte[] infinity(boolean negative) {
    return new byte[] {negative ? NEGATIVE_INFINITY : POSITIVE_INFINITY};
  }

  /** From a decimal's spelling, {@code inf} or {@code -inf}. */
  public static byte[] parse(String number) {
    return number.endsWith("inf") ? infinity(number.startsWith("-")) : of(new BigDecimal(number));
  }

  public static byte[] of(BigDecimal number) {
    int sign = number.signum();
    if (sign == 0) {
      return new byte[] {ZERO};
    }
    String digits = number.unscaledValue().abs().toString();
    int length = digits.length();
    while (digits.charAt(length - 1) == '0') {
      length--;
    }
    int invert = sign < 0 ? -1 : 0;
    ByteBuffer bytes = ByteBuffer.allocate(length + 6).put((byte) (ZERO + sign));
    bytes.putInt((digits.length() - number.scale()) ^ Integer.MIN_VALUE ^ invert);
    for (int i = 0; i < length; i++) {
      bytes.put((byte) (digits.charAt(i) ^ invert));
    }
    return bytes.put((byte) invert).array();
  }

  /** The number that some bytes spell. Infinity gives one beyond every double and every literal. */
  public static BigDecimal valueOf(byte[] bytes) {
    if (bytes.length == 1) {
      return BigDecimal.valueOf(bytes[0] - ZERO)
          .scaleByPowerOfTen(bytes[0] == ZERO ? 0 : INFINITY_EXPONENT);
    }
    int invert = bytes[0] < ZERO ? -1 : 0;
    int exponent = ByteBuffer.wrap(bytes).getInt(1) ^ Integer.MIN_VALUE ^ invert;
    char[] digits = new char[bytes.length - 6];
    for (int i = 0; i < digits.length; i++) {
      digits[i] = (char) (bytes[5 + i] ^ invert);
    }
    BigDecimal size = new BigDecimal(digits).scaleByPowerOfTen(exponent - digits.length);
    return invert == 0 ? size : size.negate();
  }

  public static BytesColumn view(KeyColumn column) {
    Scale scale = column.scale();
    BytesReader reader =
        (from, count, out) -> {
          long[] keys = new long[count];
          column.read(from, count, keys);
          for (long key : keys) {
            boolean finite = !scale.isFloat() || Double.isFinite(Scale.doubleOf(key));
            out.add(finite ? of(scale.valueOf(key)) : infinity(key < 0));
          }
        };
    return new BytesColumn(column.type(), column.rows(), reader, column.validity);
  }
}
