package org.rapidash.arrow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.IntervalMonthDayNanoVector;
import org.apache.arrow.vector.PeriodDuration;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.VariableWidthFieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.IntervalUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.arrow.vector.util.Text;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;

/** Sets the values that our reader finds in a file against those that Arrow Java's finds. */
class ArrowJavaAgreementTest {
  private static final int[] BATCH_ROWS = {70, 0, 1, 2500};
  private static final long ANY = Long.MAX_VALUE;
  private static final String OPAQUE = "a value";

  /** Stored numbers stay below {@code bound}. One that Arrow gives raw counts in {@code unit}s. */
  private record Kind(ArrowType type, long bound, long unit) {
    Kind(ArrowType type) {
      this(type, ANY, 1);
    }
  }

  private static List<Kind> kinds() {
    List<Kind> kinds = new ArrayList<>();
    // These come first, so that the reader must step over them.
    for (ArrowType type :
        List.of(
            new ArrowType.Interval(IntervalUnit.YEAR_MONTH),
            new ArrowType.Interval(IntervalUnit.DAY_TIME),
            new ArrowType.Null(),
            new ArrowType.Utf8View(),
            new ArrowType.BinaryView(),
            new ArrowType.Utf8(),
            new ArrowType.LargeUtf8(),
            new ArrowType.Binary(),
            new ArrowType.LargeBinary(),
            new ArrowType.FixedSizeBinary(5),
            new ArrowType.Bool(),
            new ArrowType.Interval(IntervalUnit.MONTH_DAY_NANO),
            new ArrowType.Decimal(38, 2, 128),
            new ArrowType.Decimal(76, 30, 256))) {
      kinds.add(new Kind(type));
    }
    for (int bits = 8; bits <= 64; bits *= 2) {
      kinds.add(new Kind(new ArrowType.Int(bits, true)));
      kinds.add(new Kind(new ArrowType.Int(bits, false)));
    }
    for (FloatingPointPrecision precision : FloatingPointPrecision.values()) {
      kinds.add(new Kind(new ArrowType.FloatingPoint(precision)));
    }
    kinds.add(new Kind(new ArrowType.Decimal(9, -3, 128), 1_000_000, 1));
    kinds.add(new Kind(new ArrowType.Decimal(50, 4, 256), 1L << 60, 1));
    kinds.add(new Kind(new ArrowType.Date(DateUnit.DAY), 1 << 20, 86_400_000_000_000L));
    kinds.add(new Kind(new ArrowType.Date(DateUnit.MILLISECOND), 1L << 42, 1));
    long unit = 1_000_000_000;
    for (TimeUnit each : TimeUnit.values()) {
      kinds.add(new Kind(new ArrowType.Time(each, unit < 1_000_000 ? 64 : 32), 86_400, unit));
      kinds.add(new Kind(new ArrowType.Timestamp(each, null), 1L << 32, unit));
      kinds.add(new Kind(new ArrowType.Timestamp(each, "Asia/Tokyo"), 1L << 32, unit));
      kinds.add(new Kind(new ArrowType.Duration(each), 1L << 32, unit));
      unit /= 1000;
    }
    return kinds;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyTypeHasTheSameValues(boolean isStream, @TempDir Path folder) throws IOException {
    Path path = folder.resolve("types.arrow");
    List<Kind> kinds = kinds();
    try (BufferAllocator allocator = new RootAllocator()) {
      write(path, isStream, kinds, allocator);
      List<List<Object>> expected = new ArrayList<>();
      kinds.forEach(kind -> expected.add(new ArrayList<>()));
      try (ArrowReader reader = reader(path, isStream, allocator)) {
        while (reader.loadNextBatch()) {
          for (int i = 0; i < kinds.size(); i++) {
            FieldVector vector = reader.getVectorSchemaRoot().getVector(i);
            for (int row = 0; row < vector.getValueCount(); row++) {
              expected.get(i).add(theirs(vector, row, kinds.get(i)));
            }
          }
        }
      }
      try (ArrowReader reader = reader(path, isStream, allocator);
          ArrowTable vectors = ArrowVectors.of(reader);
          ArrowTable mapped = ArrowFile.open(path)) {
        assertEquals(2571, mapped.rows());
        for (int i = 0; i < kinds.size(); i++) {
          assertEquals(expected.get(i), ours(mapped.column(i)), "mapped " + kinds.get(i));
          assertEquals(expected.get(i), ours(vectors.column(i)), "vectors " + kinds.get(i));
        }
      }
    }
  }

  private static ArrowReader reader(Path path, boolean isStream, BufferAllocator allocator)
      throws IOException {
    FileChannel in = FileChannel.open(path);
    return isStream ? new ArrowStreamReader(in, allocator) : new ArrowFileReader(in, allocator);
  }

  private static void write(
      Path path, boolean isStream, List<Kind> kinds, BufferAllocator allocator) throws IOException {
    Random random = new Random(isStream ? 1 : 2);
    var fields = kinds.stream().map(kind -> Field.nullable(kind.toString(), kind.type())).toList();
    try (VectorSchemaRoot root = VectorSchemaRoot.create(new Schema(fields), allocator);
        FileChannel out = FileChannel.open(path, CREATE, WRITE);
        var writer =
            isStream
                ? new ArrowStreamWriter(root, null, out)
                : new ArrowFileWriter(root, null, out)) {
      for (int rows : BATCH_ROWS) {
        root.allocateNew();
        for (int i = 0; i < kinds.size(); i++) {
          for (int row = 0; row < rows; row++) {
            if (rows == 1 || random.nextInt(8) > 0) {
              set(root.getVector(i), row, kinds.get(i), random);
            }
          }
        }
        root.setRowCount(rows);
        writer.writeBatch();
      }
    }
  }

  private static void set(FieldVector vector, int row, Kind kind, Random random) {
    if (vector instanceof VariableWidthFieldVector strings) {
      strings.setSafe(row, ("é".repeat(random.nextInt(12)) + "x".repeat(row % 3)).getBytes(UTF_8));
    } else if (vector instanceof BitVector flags) {
      flags.setSafe(row, random.nextInt(2));
    } else if (vector instanceof IntervalMonthDayNanoVector spans) {
      spans.setSafe(row, 0, random.nextInt(-999, 999), random.nextLong() >> 8);
    } else if (vector instanceof BaseFixedWidthVector fixed) {
      fixed.setIndexDefined(row);
      long least = kind.type() instanceof ArrowType.Time ? 0 : -kind.bound();
      long number = random.nextLong(least, kind.bound());
      for (int i = 0, width = fixed.getTypeWidth(); i < width; i++) {
        long part = kind.bound() == ANY ? random.nextInt() : number >> Math.min(63, 8 * i);
        fixed.getDataBuffer().setByte((long) width * row + i, (byte) part);
      }
    }
  }

  /** Null, a double, an exact number (nanoseconds for a time) or bytes in hexadecimal. */
  private static Object theirs(FieldVector vector, int row, Kind kind) {
    Object value = vector.getObject(row);
    if (value == null) {
      return null;
    } else if (vector instanceof FloatingPointVector floats) {
      return Double.isNaN(floats.getValueAsDouble(row)) ? null : floats.getValueAsDouble(row) + 0.0;
    } else if (vector instanceof UInt8Vector unsigned) {
      return exact(new BigDecimal(unsigned.getObjectNoOverflow(row)));
    } else if (vector instanceof BaseIntVector integers) {
      return exact(BigDecimal.valueOf(integers.getValueAsLong(row)));
    } else if (value instanceof BigDecimal decimal) {
      return exact(decimal);
    } else if (value instanceof Number raw) {
      return exact(BigDecimal.valueOf(raw.longValue()).multiply(BigDecimal.valueOf(kind.unit())));
    } else if (value instanceof Boolean flag) {
      return exact(flag ? BigDecimal.ONE : BigDecimal.ZERO);
    } else if (value instanceof LocalDateTime time) {
      return nanoseconds(Duration.between(LocalDateTime.of(1970, 1, 1, 0, 0), time));
    } else if (value instanceof PeriodDuration span) {
      return nanoseconds(span.getDuration().plusDays(span.getPeriod().get(ChronoUnit.DAYS)));
    } else if (kind.type() instanceof ArrowType.Interval) {
      return OPAQUE;
    } else if (value instanceof Duration span) {
      return nanoseconds(span);
    }
    return hex(value instanceof Text text ? text.toString().getBytes(UTF_8) : (byte[]) value);
  }

  private static List<Object> ours(Column column) {
    List<Object> values = new ArrayList<>();
    long[] keys = new long[column.rows()];
    Slices strings = new Slices();
    if (column instanceof KeyColumn fixed) {
      fixed.read(0, keys.length, keys);
    } else {
      ((BytesColumn) column).read(0, keys.length, strings);
    }
    for (int row = 0; row < keys.length; row++) {
      if (column.isMissing(row)) {
        values.add(null);
      } else if (column.type().family() == Family.OPAQUE) {
        values.add(OPAQUE);
      } else if (column instanceof KeyColumn fixed) {
        Scale scale = fixed.scale();
        values.add(scale.isFloat() ? Scale.doubleOf(keys[row]) : exact(scale.valueOf(keys[row])));
      } else {
        values.add(hex(strings.get(row)));
      }
    }
    return values;
  }

  private static Object nanoseconds(Duration span) {
    return exact(BigDecimal.valueOf(span.toNanos()));
  }

  /** Wide decimals come as these bytes, so all exact numbers are compared in that form. */
  private static Object exact(BigDecimal number) {
    return hex(NumberBytes.of(number));
  }

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
