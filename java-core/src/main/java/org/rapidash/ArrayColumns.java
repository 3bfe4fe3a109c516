package org.rapidash;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/** Copies Java arrays into columns. */
final class ArrayColumns {
  private static final ColumnType INTEGER = new ColumnType(Family.NUMBER, "integer");

  private ArrayColumns() {}

  static Column integers(int rows, IntToLongFunction value) {
    return keys(INTEGER, Scale.INTEGER, rows, value, Validity.COMPLETE);
  }

  static Column integers(Long[] values) {
    IntToLongFunction key = row -> values[row] == null ? 0 : values[row];
    return keys(INTEGER, Scale.INTEGER, values.length, key, validity(values));
  }

  static Column doubles(double[] values) {
    ColumnType type = new ColumnType(Family.NUMBER, "double");
    return keys(
        type, Scale.DOUBLE, values.length, row -> Scale.keyOf(values[row]), Validity.COMPLETE);
  }

  static Column booleans(boolean[] values) {
    ColumnType type = new ColumnType(Family.BOOLEAN, "boolean");
    return keys(type, Scale.INTEGER, values.length, row -> values[row] ? 1 : 0, Validity.COMPLETE);
  }

  static Column text(String name, String[] values) {
    // String.getBytes would make different broken strings equal.
    CharsetEncoder encoder = StandardCharsets.UTF_8.newEncoder();
    Slices slices = new Slices();
    for (int row = 0; row < values.length; row++) {
      try {
        ByteBuffer encoded =
            encoder.encode(CharBuffer.wrap(values[row] == null ? "" : values[row]));
        byte[] bytes = new byte[encoded.remaining()];
        encoded.get(bytes);
        slices.add(bytes);
      } catch (CharacterCodingException broken) {
        throw Failure.data(
            "Row " + row + " of column '" + name + "' has half a surrogate pair. Mend the text.");
      }
    }
    return BytesColumn.of(new ColumnType(Family.TEXT, "text"), slices, validity(values));
  }

  private static Column keys(
      ColumnType type, Scale scale, int rows, IntToLongFunction key, Validity validity) {
    long[] keys = new long[rows];
    Arrays.setAll(keys, key);
    return KeyColumn.of(type, scale, rows, KeyReader.of(keys), validity);
  }

  private static Validity validity(Object[] values) {
    Bitmap missing = new Bitmap(values.length);
    for (int row = 0; row < values.length; row++) {
      if (values[row] == null) {
        missing.set(row);
      }
    }
    return Validity.of(missing);
  }
}
