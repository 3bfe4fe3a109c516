package org.rapidash.testing;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Bitmap;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Relation;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;
import org.rapidash.table.Validity;

/** A table as plain objects, for the oracle: numbers are BigDecimal, text String, missing null. */
public final class Sheet {
  /** Stands for a float's infinity. */
  public static final BigDecimal INFINITY = new BigDecimal("1e400");

  private static final ColumnType NUMBER = new ColumnType(Family.NUMBER, "number");

  /** How a column is stored for the engine. */
  public enum Storage {
    INTEGER(Scale.INTEGER),
    UNSIGNED(Scale.UNSIGNED),
    HUNDREDTHS(Scale.steps(new BigDecimal("0.01"))),
    /** Numbers that share no 64-bit scale. */
    WIDE(null),
    DOUBLE(Scale.DOUBLE),
    SINGLE(Scale.SINGLE),
    DATE(Scale.steps(BigDecimal.valueOf(86_400_000_000_000L))),
    MICROSECONDS(Scale.steps(BigDecimal.valueOf(1000))),
    NANOSECONDS(Scale.INTEGER),
    TEXT(null),
    CATEGORY(null);

    /** Null for bytes. */
    @SuppressWarnings("ImmutableEnumChecker")
    final Scale scale;

    Storage(Scale scale) {
      this.scale = scale;
    }

    public boolean isFloat() {
      return this == DOUBLE || this == SINGLE;
    }

    /** The values of such a column are nanoseconds since 1970. */
    public boolean isTime() {
      return this == DATE || this == MICROSECONDS || this == NANOSECONDS;
    }

    public boolean isText() {
      return this == TEXT || this == CATEGORY;
    }
  }

  private final int rows;
  private final Map<String, Object[]> values = new LinkedHashMap<>();
  private final Map<String, Storage> storage = new LinkedHashMap<>();

  public Sheet(int rows) {
    this.rows = rows;
  }

  public Sheet add(String name, Storage how, Object[] column) {
    values.put(name, column);
    storage.put(name, how);
    return this;
  }

  public int rows() {
    return rows;
  }

  public List<String> names() {
    return List.copyOf(values.keySet());
  }

  public boolean isText(String name) {
    return storage(name).isText();
  }

  public Storage storage(String name) {
    return storage.getOrDefault(name, Storage.INTEGER);
  }

  public Object value(String name, int row) {
    return name.equals(Operand.ROW_POSITION) ? BigDecimal.valueOf(row) : values.get(name)[row];
  }

  public Sheet take(int[] selected) {
    Sheet part = new Sheet(selected.length);
    values.forEach(
        (name, column) ->
            part.add(
                name,
                storage.get(name),
                Arrays.stream(selected).mapToObj(r -> column[r]).toArray()));
    return part;
  }

  public Relation table() {
    return Relation.of(rows, names(), this::column);
  }

  public Relation table(long cacheBytes) {
    return Relation.of(rows, names(), this::column, cacheBytes);
  }

  private Column column(String name) {
    Object[] column = values.get(name);
    Bitmap missing = new Bitmap(rows);
    for (int row = 0; row < rows; row++) {
      if (column[row] == null) {
        missing.set(row);
      }
    }
    Validity validity = Validity.of(missing);
    return switch (storage.get(name)) {
      case TEXT -> text(Arrays.asList(column), validity);
      case CATEGORY -> category(column, validity);
      case WIDE -> wide(column, validity);
      default -> numbers(column, storage.get(name), validity);
    };
  }

  private Column numbers(Object[] column, Storage how, Validity validity) {
    long[] keys = new long[rows];
    Arrays.setAll(keys, row -> key((BigDecimal) column[row], how.scale, row));
    ColumnType type = how.isTime() ? new ColumnType(Family.NAIVE_TIME, "time") : NUMBER;
    return KeyColumn.of(
        type, how.scale, rows, KeyReader.of(keys), how.isFloat() ? Validity.COMPLETE : validity);
  }

  private static Column wide(Object[] column, Validity validity) {
    Slices slices = new Slices();
    for (Object value : column) {
      slices.add(value == null ? new byte[0] : NumberBytes.of((BigDecimal) value));
    }
    return BytesColumn.of(NUMBER, slices, validity);
  }

  /** A missing row gets a key that would do harm if it were read. */
  private static long key(BigDecimal value, Scale scale, int row) {
    if (scale.isFloat()) {
      double number = value == null ? Double.NaN : value.doubleValue();
      return Scale.keyOf(number == 0 && row % 2 == 1 ? -0.0 : number);
    }
    if (value == null) {
      return row % 2 == 0 ? row % 3 : row * 0x9e3779b97f4a7c15L;
    }
    long steps = value.divide(scale.unit()).toBigIntegerExact().longValue();
    return scale.kind() == Scale.Kind.UNSIGNED ? steps ^ Long.MIN_VALUE : steps;
  }

  private static Column text(List<Object> column, Validity validity) {
    Slices slices = new Slices();
    for (Object value : column) {
      slices.add((value == null ? "v1" : (String) value).getBytes(StandardCharsets.UTF_8));
    }
    return BytesColumn.of(new ColumnType(Family.TEXT, "text"), slices, validity);
  }

  /** The dictionary holds each value twice. */
  private Column category(Object[] column, Validity validity) {
    List<Object> entries = new ArrayList<>(List.of("unused"));
    Arrays.stream(column).filter(value -> value != null).distinct().forEach(entries::add);
    entries.addAll(List.copyOf(entries));
    long[] indices = new long[rows];
    for (int row = 0; row < rows; row++) {
      int first = Math.max(0, entries.indexOf(column[row]));
      indices[row] = first + row % 2L * entries.size() / 2;
    }
    return CategoryColumn.of(
        rows, KeyReader.of(indices), validity, text(entries, Validity.COMPLETE), false);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    values.forEach(
        (name, column) ->
            text.append('\n').append(name + " " + storage.get(name) + Arrays.toString(column)));
    return text.toString();
  }
}
