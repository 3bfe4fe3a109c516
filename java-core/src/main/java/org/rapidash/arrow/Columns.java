package org.rapidash.arrow;

import java.math.BigDecimal;
import java.util.List;
import org.apache.arrow.flatbuf.Date;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Interval;
import org.apache.arrow.flatbuf.IntervalUnit;
import org.apache.arrow.flatbuf.KeyValue;
import org.apache.arrow.flatbuf.Precision;
import org.apache.arrow.flatbuf.Time;
import org.apache.arrow.flatbuf.TimeUnit;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.rapidash.support.Failure;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.BytesReader;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Scale;

/** Turns each Arrow type into a column over its buffers. */
final class Columns {
  static final long NANOSECONDS_PER_DAY = 86_400_000_000_000L;

  private static final String EXTENSION_NAME = "ARROW:extension:name";
  private static final String EXTENSION_METADATA = "ARROW:extension:metadata";

  private final Chunks chunks;

  private Columns(Chunks chunks) {
    this.chunks = chunks;
  }

  /** Whether the field's type alone says that its values can be compared. */
  static boolean isPlain(Field field) {
    if (!metadata(field, EXTENSION_NAME).isEmpty()
        || (field.dictionary() != null && field.dictionary().isOrdered())) {
      return false;
    }
    return switch (field.typeType()) {
      case Type.Null, Type.Bool, Type.FloatingPoint, Type.Decimal -> true;
      case Type.Date, Type.Time, Type.Timestamp, Type.Duration -> true;
      case Type.Utf8, Type.LargeUtf8, Type.Utf8View -> true;
      case Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary -> true;
      case Type.Int -> ((Int) field.type(new Int())).bitWidth() <= Long.SIZE;
      default -> false;
    };
  }

  static Column of(Field field, String label, List<Chunk> chunks) {
    Column stored =
        field.dictionary() == null
            ? values(field, new Chunks(label, chunks))
            : Encodings.dictionary(field, label, chunks);
    String extension = metadata(field, EXTENSION_NAME);
    return switch (extension) {
      case "arrow.opaque" ->
          OddColumns.opaque(
              "holds a type private to the system that wrote it; cast it there", stored);
      case "pandas.period" ->
          OddColumns.opaque("holds periods of pandas; write their start times", stored);
      default -> OddColumns.ofExtension(extension, metadata(field, EXTENSION_METADATA), stored);
    };
  }

  /** The field's values; for a dictionary field, the chunks must be those of the dictionary. */
  static Column values(Field field, Chunks chunks) {
    return new Columns(chunks).of(field);
  }

  private static String metadata(Field field, String key) {
    for (int i = 0; i < field.customMetadataLength(); i++) {
      KeyValue entry = field.customMetadata(i);
      if (key.equals(entry.key()) && entry.value() != null) {
        return entry.value();
      }
    }
    return "";
  }

  private Column of(Field field) {
    return switch (field.typeType()) {
      case Type.Null ->
          KeyColumn.empty(new ColumnType(Family.NULL, "null"), Scale.INTEGER, chunks.rows());
      case Type.Bool -> booleans(FixedWidth.booleanReader(chunks));
      case Type.Int -> {
        Int type = (Int) field.type(new Int());
        if (type.bitWidth() > Long.SIZE) {
          yield opaque(field);
        }
        boolean isFlag =
            type.bitWidth() == Byte.SIZE && metadata(field, EXTENSION_NAME).equals("arrow.bool8");
        yield isFlag ? booleans(Conversions.byteBooleans(chunks)) : integers(type);
      }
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
        boolean isUuid = width == 16 && metadata(field, EXTENSION_NAME).equals("arrow.uuid");
        yield isUuid ? text(Conversions.uuids(chunks)) : binary(Strings.withWidth(chunks, width));
      }
      case Type.Interval ->
          ((Interval) field.type(new Interval())).unit() == IntervalUnit.MONTH_DAY_NANO
              ? Conversions.durations(chunks)
              : opaque(field);
      case Type.RunEndEncoded -> Encodings.runs(field, chunks);
      default -> opaque(field);
    };
  }

  private Column opaque(Field field) {
    if (field.typeType() == Type.Union || !FieldPlace.isKnown(field)) {
      // Nor is it known which rows are missing.
      throw Failure.constraint(chunks.label + " " + refusal(field) + ".");
    }
    return OddColumns.opaque(refusal(field), chunks.rows(), chunks.validity());
  }

  /** For a type that has no column of its own. Completes "column 'tags' ...". */
  static String refusal(Field field) {
    String values =
        switch (field.typeType()) {
          case Type.List, Type.LargeList, Type.FixedSizeList -> "lists";
          case Type.ListView, Type.LargeListView -> "lists";
          case Type.Struct_ -> "structs";
          case Type.Map -> "maps";
          case Type.Union -> "unions";
          case Type.Interval -> "intervals";
          case Type.Int -> "integers of more than 64 bits";
          default -> "values of an unknown type";
        };
    return "holds " + values + ", which cannot be compared";
  }

  private Column booleans(KeyReader reader) {
    return keys(Family.BOOLEAN, "boolean", Scale.INTEGER, reader);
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
    Scale days = Scale.steps(BigDecimal.valueOf(NANOSECONDS_PER_DAY));
    return type.unit() == DateUnit.DAY
        ? keys(Family.NAIVE_TIME, "date", days, FixedWidth.INT32)
        : keys(Family.NAIVE_TIME, "date", steps(TimeUnit.MILLISECOND), FixedWidth.INT64);
  }

  private Column timestamps(Timestamp type) {
    String zone = type.timezone();
    return zone == null || zone.isEmpty()
        ? keys(Family.NAIVE_TIME, "timestamp without a zone", steps(type.unit()), FixedWidth.INT64)
        : KeyColumn.of(
            new ColumnType(Family.ZONED_TIME, "timestamp in " + zone).inZone(zone),
            steps(type.unit()),
            chunks.rows(),
            FixedWidth.INT64.reader(chunks),
            chunks.validity());
  }

  private static Scale steps(short unit) {
    Unreadable.unless(unit >= 0 && unit <= TimeUnit.NANOSECOND, "a time unit is not valid");
    return Scale.steps(BigDecimal.TEN.pow(3 * (TimeUnit.NANOSECOND - unit)));
  }

  private Column keys(Family family, String label, Scale scale, FixedWidth width) {
    return keys(family, label, scale, width.reader(chunks));
  }

  private Column keys(Family family, String label, Scale scale, KeyReader reader) {
    ColumnType type = new ColumnType(family, label);
    return KeyColumn.of(type, scale, chunks.rows(), reader, chunks.validity());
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
