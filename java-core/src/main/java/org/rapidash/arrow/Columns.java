package org.rapidash.arrow;

import java.math.BigDecimal;
import org.apache.arrow.flatbuf.Date;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.Time;
import org.apache.arrow.flatbuf.TimeUnit;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.BytesReader;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.Scale;

/** Turns each Arrow type that can be compared into a column over its buffers. */
final class Columns {
  private static final BigDecimal NANOSECONDS_PER_DAY = BigDecimal.valueOf(86_400_000_000_000L);

  private final Chunks chunks;

  private Columns(Chunks chunks) {
    this.chunks = chunks;
  }

  static boolean canRead(Field field) {
    return switch (field.typeType()) {
      case Type.Null, Type.Bool, Type.Int, Type.FloatingPoint, Type.Decimal -> true;
      case Type.Date, Type.Time, Type.Timestamp, Type.Duration -> true;
      case Type.Utf8, Type.LargeUtf8, Type.Utf8View -> true;
      case Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary -> true;
      default -> false;
    };
  }

  /** The field's values; for a dictionary field, the chunks must be those of the dictionary. */
  static Column of(Field field, Chunks chunks) {
    return new Columns(chunks).of(field);
  }

  private Column of(Field field) {
    return switch (field.typeType()) {
      case Type.Null ->
          KeyColumn.empty(new ColumnType(Family.NULL, "null"), Scale.INTEGER, chunks.rows());
      case Type.Bool ->
          KeyColumn.of(
              new ColumnType(Family.BOOLEAN, "boolean"),
              Scale.INTEGER,
              chunks.rows(),
              FixedWidth.booleanReader(chunks),
              chunks.validity());
      case Type.Int -> integers((Int) field.type(new Int()));
      case Type.FloatingPoint -> floats((FloatingPoint) field.type(new FloatingPoint()));
      case Type.Decimal -> Decimals.column(chunks, (Decimal) field.type(new Decimal()));
      case Type.Date -> dates((Date) field.type(new Date()));
      case Type.Time -> {
        Time time = (Time) field.type(new Time());
        FixedWidth width = FixedWidth.integer(time.bitWidth(), true);
        yield keys(Family.TIME_OF_DAY, "time of day", steps(time.unit()), width);
      }
      case Type.Timestamp -> timestamps((Timestamp) field.type(new Timestamp()));
      case Type.Duration -> {
        Scale scale = steps(((Duration) field.type(new Duration())).unit());
        yield keys(Family.DURATION, "duration", scale, FixedWidth.INT64);
      }
      case Type.Utf8 -> text(Strings.withOffsets(chunks, Integer.BYTES));
      case Type.LargeUtf8 -> text(Strings.withOffsets(chunks, Long.BYTES));
      case Type.Utf8View -> text(Strings.withViews(chunks));
      case Type.Binary -> binary(Strings.withOffsets(chunks, Integer.BYTES));
      case Type.LargeBinary -> binary(Strings.withOffsets(chunks, Long.BYTES));
      case Type.BinaryView -> binary(Strings.withViews(chunks));
      case Type.FixedSizeBinary -> {
        int width = ((FixedSizeBinary) field.type(new FixedSizeBinary())).byteWidth();
        yield binary(Strings.withWidth(chunks, width));
      }
      default -> throw new IllegalArgumentException("no column for type " + field.typeType());
    };
  }

  private Column integers(Int type) {
    FixedWidth width = FixedWidth.integer(type.bitWidth(), type.isSigned());
    String label = (type.isSigned() ? "int" : "uint") + type.bitWidth();
    Scale scale = width == FixedWidth.UINT64 ? Scale.UNSIGNED : Scale.INTEGER;
    return keys(Family.NUMBER, label, scale, width);
  }

  private Column floats(FloatingPoint type) {
    return switch (type.precision()) {
      case Precision.HALF -> keys(Family.NUMBER, "float16", Scale.HALF, FixedWidth.FLOAT16);
      case Precision.SINGLE -> keys(Family.NUMBER, "float32", Scale.SINGLE, FixedWidth.FLOAT32);
      case Precision.DOUBLE -> keys(Family.NUMBER, "float64", Scale.DOUBLE, FixedWidth.FLOAT64);
      default -> throw new Unreadable("a float type is not valid");
    };
  }

  private Column dates(Date type) {
    return type.unit() == DateUnit.DAY
        ? keys(Family.NAIVE_TIME, "date", Scale.steps(NANOSECONDS_PER_DAY), FixedWidth.INT32)
        : keys(Family.NAIVE_TIME, "date", steps(TimeUnit.MILLISECOND), FixedWidth.INT64);
  }

  private Column timestamps(Timestamp type) {
    String zone = type.timezone();
    return zone == null || zone.isEmpty()
        ? keys(Family.NAIVE_TIME, "timestamp without a zone", steps(type.unit()), FixedWidth.INT64)
        : keys(Family.ZONED_TIME, "timestamp in " + zone, steps(type.unit()), FixedWidth.INT64);
  }

  private static Scale steps(short unit) {
    Unreadable.unless(unit >= 0 && unit <= TimeUnit.NANOSECOND, "a time unit is not valid");
    return Scale.steps(BigDecimal.TEN.pow(3 * (TimeUnit.NANOSECOND - unit)));
  }

  private Column keys(Family family, String label, Scale scale, FixedWidth width) {
    ColumnType type = new ColumnType(family, label);
    return KeyColumn.of(type, scale, chunks.rows(), width.reader(chunks), chunks.validity());
  }

  private Column text(BytesReader reader) {
    ColumnType type = new ColumnType(Family.TEXT, "text");
    return new BytesColumn(type, chunks.rows(), reader, chunks.validity());
  }

  private Column binary(BytesReader reader) {
    ColumnType type = new ColumnType(Family.BINARY, "binary");
    return new BytesColumn(type, chunks.rows(), reader, chunks.validity());
  }
}
