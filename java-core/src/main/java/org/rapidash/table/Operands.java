package org.rapidash.table;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.function.Supplier;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;

/**
 * The two columns of a comparison in one representation: both keys on one scale, or both bytes.
 * They are the same object where a column is compared with itself. Otherwise they tell how a value
 * of one compares with a value of the other, and need not tell one column's values apart.
 */
public final class Operands {
  /** Every integer up to this size is a double. */
  private static final long EXACT_IN_DOUBLE = 1L << 53;

  private final Column s;
  private final Column t;
  private final Column sSource;
  private final Column tSource;

  private Operands(Column sSource, Column tSource, Column s, Column t) {
    this.sSource = sSource;
    this.tSource = tSource;
    this.s = s;
    this.t = t;
  }

  public static Operands of(Column column, Execution execution) {
    Column plain = column instanceof CategoryColumn category ? category.ranked(execution) : column;
    return new Operands(column, column, plain, plain);
  }

  /** Two columns that are {@link #comparable}. */
  public static Operands of(Column s, Column t, Execution execution) {
    if (s == t) {
      return of(s, execution);
    }
    if (shareDeclaredOrder(s, t, execution)) {
      return new Operands(s, t, of(s, execution).s, of(t, execution).s);
    }
    if (s instanceof CategoryColumn first
        && t instanceof CategoryColumn second
        && ranksPay(first, second)) {
      Encoding ranks =
          Encoder.encode(of(first.dictionary(), second.dictionary(), execution), true, execution);
      return new Operands(
          s, t, first.lookUp(Scale.INTEGER, ranks.s()), second.lookUp(Scale.INTEGER, ranks.t()));
    }
    Column left = values(OddColumns.meeting(s, t.type().family()), execution);
    Column right = values(OddColumns.meeting(t, s.type().family()), execution);
    if (left instanceof KeyColumn first && right instanceof KeyColumn second) {
      KeyColumn converted = convert(first, second.scale(), execution);
      if (converted != null) {
        return new Operands(s, t, converted, second);
      }
      converted = convert(second, first.scale(), execution);
      if (converted != null) {
        return new Operands(s, t, first, converted);
      }
      if (first.scale().isFloat() != second.scale().isFloat()) {
        Optional<HalfSteps> scale =
            HalfSteps.of(first.scale().isFloat() ? second : first, execution);
        if (scale.isPresent()) {
          return new Operands(s, t, scale.get().convert(first), scale.get().convert(second));
        }
      }
    }
    return new Operands(s, t, bytes(left, right), bytes(right, left));
  }

  public static boolean comparable(Column s, Column t) {
    Family first = OddColumns.meeting(s, t.type().family()).type().family();
    return first.meets(OddColumns.meeting(t, s.type().family()).type().family());
  }

  /** Whether {@code <} has one meaning between two comparable columns. */
  public static boolean shareOrder(Column s, Column t, Execution execution) {
    return s == t
        || !(declaresOrder(s) || declaresOrder(t))
        || s.type().family() == Family.NULL
        || t.type().family() == Family.NULL
        || shareDeclaredOrder(s, t, execution);
  }

  public Column s() {
    return s;
  }

  public Column t() {
    return t;
  }

  public boolean isOneColumn() {
    return s == t;
  }

  /** Whether the other compares the same two columns the other way round. */
  public boolean isReverseOf(Operands other) {
    return sSource == other.tSource && tSource == other.sSource;
  }

  /**
   * Whether one side is the column that the other compares with itself, and keeps all its order.
   */
  public boolean hasColumnOf(Operands other, Side side) {
    Column source = side == Side.S ? sSource : tSource;
    Column converted = side == Side.S ? s : t;
    return other.isOneColumn()
        && other.sSource == source
        && (other.s == converted
            || (source instanceof KeyColumn keys
                && !keys.scale().isFloat()
                && converted instanceof KeyColumn));
  }

  /** Compares two rows as -1, 0 or 1, where missing equals itself and exceeds all else. */
  public int order(int sRow, int tRow) {
    boolean sMissing = s.isMissing(sRow);
    boolean tMissing = t.isMissing(tRow);
    return Integer.signum(
        sMissing || tMissing ? Boolean.compare(sMissing, tMissing) : compare(sRow, tRow));
  }

  /** Compares the values of two rows, neither of which is missing. */
  public int compare(int sRow, int tRow) {
    if (s instanceof KeyColumn keys) {
      return Long.compare(keys.key(sRow), ((KeyColumn) t).key(tRow));
    }
    Slices values = new Slices();
    ((BytesColumn) s).append(sRow, 1, values);
    ((BytesColumn) t).append(tRow, 1, values);
    return values.compare(0, values, 1);
  }

  /** Whether to sort two dictionaries of text together, rather than fetch each row's entry. */
  private static boolean ranksPay(CategoryColumn s, CategoryColumn t) {
    return s.type().family() == Family.TEXT
        && t.type().family() == Family.TEXT
        && (long) s.dictionary().rows() + t.dictionary().rows() <= Math.max(s.rows(), t.rows());
  }

  static boolean declaresOrder(Column column) {
    return column instanceof CategoryColumn && column.isOrdered();
  }

  private static boolean shareDeclaredOrder(Column s, Column t, Execution execution) {
    if (!declaresOrder(s) || !declaresOrder(t)) {
      return false;
    }
    Column first = ((CategoryColumn) s).dictionary();
    Column second = ((CategoryColumn) t).dictionary();
    if (first.rows() != second.rows()) {
      return false;
    }
    Operands entries = of(first, second, execution);
    for (int index = 0; index < first.rows(); index++) {
      boolean missing = first.isMissing(index);
      if (missing != second.isMissing(index) || (!missing && entries.compare(index, index) != 0)) {
        return false;
      }
    }
    return true;
  }

  static Column values(Column column, Execution execution) {
    return column instanceof CategoryColumn category ? category.decoded(execution) : column;
  }

  static BytesColumn bytes(Column column, Column other) {
    BytesColumn bytes =
        column instanceof KeyColumn keys ? NumberBytes.view(keys) : (BytesColumn) column;
    return column.type().family() == Family.NUMBER && other.type().family() == Family.MIXED
        ? OddColumns.asMixed(bytes)
        : bytes;
  }

  /** The column on another scale, or null if a value would change. */
  private static KeyColumn convert(KeyColumn column, Scale target, Execution execution) {
    return convert(column, target, () -> column.range(execution));
  }

  static KeyColumn convert(KeyColumn column, Scale target, Supplier<KeyColumn.Range> measure) {
    Scale scale = column.scale();
    if (scale.matches(target) || column.type().family() == Family.NULL) {
      return column;
    }
    BigDecimal[] factor = scale.unit().divideAndRemainder(target.unit());
    if (scale.isFloat()
        || target.kind() == Scale.Kind.UNSIGNED
        || factor[1].signum() != 0
        || factor[0].toBigInteger().bitLength() >= Long.SIZE) {
      return null;
    }
    long times = factor[0].longValue();
    long limit = (target.isFloat() ? EXACT_IN_DOUBLE : Long.MAX_VALUE) / times;
    long zero = scale.kind() == Scale.Kind.UNSIGNED ? Long.MIN_VALUE : 0;
    KeyColumn.Range range = measure.get();
    if (range.max() > zero + limit || (zero == 0 && range.min() < -limit)) {
      return null;
    }
    return target.isFloat()
        ? column.map(target, key -> Scale.keyOf((double) ((key - zero) * times)))
        : column.map(target, key -> (key - zero) * times);
  }
}
