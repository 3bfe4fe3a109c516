package org.rapidash.table;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Optional;

/**
 * Columns of no ordinary type, which the Python client sends as Arrow extension types.
 *
 * <p>A mixed column holds text as its UTF-8, and a number as {@link NumberBytes} behind a byte that
 * UTF-8 never has. So it meets a column of text as it is, and no number equals any text.
 */
public final class OddColumns {
  private static final byte NUMBER_MARK = (byte) 0xff;
  private static final BigDecimal NANOSECONDS_A_TICK = BigDecimal.valueOf(100);

  private OddColumns() {}

  /** A column of which only the missing rows are known. */
  public static Column opaque(String reason, int rows, Validity validity) {
    KeyReader zeros = (from, count, out) -> Arrays.fill(out, 0, count, 0);
    return KeyColumn.of(
        new ColumnType(Family.OPAQUE, reason), Scale.INTEGER, rows, zeros, validity);
  }

  /** Only the missing rows of another column. */
  public static Column opaque(String reason, Column column) {
    return opaque(reason, column.rows(), column.validity);
  }

  /** What a field of an extension type stands for. With any other name it is its storage. */
  public static Column ofExtension(String name, String metadata, Column storage) {
    if (name.equals("rapidash.opaque") || name.equals("rapidash.ambiguous")) {
      return opaque(metadata, storage);
    }
    if (name.equals("rapidash.ticks") && storage instanceof KeyColumn keys) {
      ColumnType type =
          metadata.isEmpty()
              ? new ColumnType(Family.NAIVE_TIME, "timestamp without a zone")
              : new ColumnType(Family.ZONED_TIME, "timestamp in UTC");
      return KeyColumn.of(type, Scale.steps(NANOSECONDS_A_TICK), keys.rows(), keys, keys.validity);
    }
    if (name.equals("rapidash.padded")
        && storage instanceof KeyColumn keys
        && metadata.matches("[1-9][0-9]{0,2}")) {
      ColumnType type =
          new ColumnType(Family.NUMBER, "int64", Integer.parseInt(metadata), false, "");
      return KeyColumn.of(type, keys.scale(), keys.rows(), keys, keys.validity);
    }
    boolean decimals = name.equals("rapidash.mixed_decimals");
    if ((decimals || name.equals("rapidash.mixed")) && storage instanceof BytesColumn spelled) {
      return mixed(new ColumnType(Family.MIXED, metadata, 0, decimals, ""), spelled);
    }
    return storage;
  }

  /** The column as it compares with values of a family: padded integers meet text as text. */
  public static Column meeting(Column column, Family other) {
    int digits = column.type().paddedTo();
    if (digits == 0 || other != Family.TEXT) {
      return column;
    }
    BytesReader reader =
        (from, count, out) -> {
          long[] keys = new long[count];
          ((KeyColumn) column).read(from, count, keys);
          for (long key : keys) {
            String plain = Long.toString(key);
            out.add(("0".repeat(Math.max(0, digits - plain.length())) + plain).getBytes(US_ASCII));
          }
        };
    ColumnType text = new ColumnType(Family.TEXT, "text");
    return new BytesColumn(text, column.rows(), reader, column.validity);
  }

  /** A number as a mixed column holds it. */
  public static byte[] mixedNumber(BigDecimal number) {
    return marked(NumberBytes.of(number));
  }

  /** The {@link NumberBytes} of a mixed column's value, unless it is text. */
  public static Optional<byte[]> numberIn(byte[] value) {
    return value.length > 1 && value[0] == NUMBER_MARK
        ? Optional.of(Arrays.copyOfRange(value, 1, value.length))
        : Optional.empty();
  }

  /** A column of {@link NumberBytes} as a mixed column would hold its values. */
  static BytesColumn asMixed(BytesColumn numbers) {
    return numbers.withValues(
        numbers.type(),
        (from, count, out) -> {
          Slices values = numbers.read(from, count, new Slices());
          for (int i = 0; i < count; i++) {
            out.add(marked(values.get(i)));
          }
        });
  }

  /** In the input, the mark is followed by the number's exact decimal spelling. */
  private static Column mixed(ColumnType type, BytesColumn spelled) {
    return spelled.withValues(
        type,
        (from, count, out) -> {
          Slices values = spelled.read(from, count, new Slices());
          for (int i = 0; i < count; i++) {
            byte[] value = values.get(i);
            boolean isNumber = value.length > 1 && value[0] == NUMBER_MARK;
            out.add(
                isNumber
                    ? marked(NumberBytes.parse(new String(value, 1, value.length - 1, US_ASCII)))
                    : value);
          }
        });
  }

  private static byte[] marked(byte[] number) {
    byte[] bytes = new byte[1 + number.length];
    bytes[0] = NUMBER_MARK;
    System.arraycopy(number, 0, bytes, 1, number.length);
    return bytes;
  }
}
