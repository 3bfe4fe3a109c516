package org.rapidash.testing;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;

/**
 * Evaluates predicates on given rows, one value at a time. A value is null, a String, a Double, a
 * BigDecimal, a {@link Time} or a {@link Span}.
 */
public record RowOracle(Sheet sheet, NullMode nulls, int s, int t) {
  /** Nanoseconds since 1970. */
  record Time(BigDecimal nanos) {}

  record Span(BigDecimal nanos) {}

  public boolean satisfies(Predicate predicate) {
    if (predicate instanceof Predicate.Compare comparison) {
      return compares(comparison);
    }
    if (predicate instanceof Predicate.IsNull test) {
      return (value(test.operand()) == null) != test.isNegated();
    }
    if (predicate instanceof Predicate.All all) {
      return all.parts().stream().allMatch(this::satisfies);
    }
    if (predicate instanceof Predicate.Any any) {
      return any.parts().stream().anyMatch(this::satisfies);
    }
    Object value = value(predicate.operands().get(0));
    if (value == null && nulls == NullMode.SKIP) {
      return false;
    }
    if (predicate instanceof Predicate.In list) {
      return list.isNegated()
          != list.values().stream()
              .anyMatch(
                  member -> compares(new Predicate.Compare(list.operand(), Operator.EQ, member)));
    }
    Predicate.Matches match = (Predicate.Matches) predicate;
    return match.isNegated() != (value != null && match.pattern().matches((String) value));
  }

  private boolean compares(Predicate.Compare comparison) {
    Object left = value(comparison.left());
    Object right = value(comparison.right());
    if (left == null || right == null) {
      return nulls == NullMode.VALUE
          && comparison.operator().accepts(Boolean.compare(left == null, right == null));
    }
    if (left instanceof String && right instanceof String) {
      return comparison.operator().accepts(Oracle.compare(left, right));
    }
    boolean floats = left instanceof Double || right instanceof Double;
    if (floats && hasAllowance(comparison)) {
      return comparison.operator().accepts(roughOrder(comparison, real(left), real(right)));
    }
    BigDecimal a = floats ? asStored(comparison.left(), left, comparison.right()) : exact(left);
    BigDecimal b = floats ? asStored(comparison.right(), right, comparison.left()) : exact(right);
    boolean near =
        comparison.within() != null
            && a.subtract(b).abs().compareTo(exact(value(comparison.within()))) <= 0;
    return comparison.operator().accepts(near ? 0 : a.compareTo(b));
  }

  /** Beside a column of floats, a literal that is no 64-bit integer is the nearest such float. */
  private BigDecimal asStored(Operand operand, Object value, Operand other) {
    if (!(operand instanceof Operand.Numeral numeral)
        || (numeral.isWhole() && numeral.value().toBigInteger().bitLength() <= Long.SIZE)) {
      return exact(value);
    }
    return new BigDecimal(
        isSingle(other) ? numeral.value().floatValue() : numeral.value().doubleValue());
  }

  private boolean hasAllowance(Predicate.Compare comparison) {
    if (comparison.isPlain() || comparison.crossesRows()) {
      return false;
    }
    return comparison.within() != null
        || !((comparison.left() instanceof Operand.Cell && isWhole(comparison.right()))
            || (comparison.right() instanceof Operand.Cell && isWhole(comparison.left())));
  }

  private int roughOrder(Predicate.Compare comparison, double left, double right) {
    double largest = 0;
    for (Operand number : Allowance.numbers(comparison)) {
      Object value = value(number);
      if (value instanceof Number size && Double.isFinite(size.doubleValue())) {
        largest = Math.max(largest, Math.abs(size.doubleValue()));
      }
    }
    double share = comparison.cells().stream().anyMatch(this::isSingle) ? 1e-6 : 1e-9;
    double within = comparison.within() == null ? 0 : real(value(comparison.within()));
    return left == right || Math.abs(left - right) <= within + share * largest
        ? 0
        : Double.compare(left, right);
  }

  public Object value(Operand operand) {
    if (operand instanceof Operand.Cell cell) {
      Object value = sheet.value(cell.column(), cell.side() == Side.S ? s : t);
      if (!(value instanceof BigDecimal number)) {
        return value;
      }
      Sheet.Storage storage = sheet.storage(cell.column());
      return storage.isFloat()
          ? (Object) number.doubleValue()
          : storage.isTime() ? new Time(number) : number;
    }
    if (operand instanceof Operand.Arithmetic arithmetic) {
      Object left = value(arithmetic.left());
      Object right = value(arithmetic.right());
      return left == null || right == null ? null : compute(left, arithmetic.operation(), right);
    }
    if (operand instanceof Operand.Call call) {
      Object first =
          call.arguments().stream()
              .map(this::value)
              .filter(Objects::nonNull)
              .findFirst()
              .orElse(null);
      if (call.function() == Function.COALESCE) {
        boolean isTime = first instanceof String && isTime(call);
        return first != null && isFloat(call)
            ? (Object) real(first)
            : isTime ? new Time(exact(first)) : first;
      }
      int places =
          call.arguments().size() > 1 ? exact(value(call.arguments().get(1))).intValueExact() : 0;
      return value(call.arguments().get(0)) == null ? null : apply(call.function(), first, places);
    }
    if (operand instanceof Operand.Interval interval) {
      return new Span(interval.nanoseconds());
    }
    return operand instanceof Operand.Text text
        ? text.value()
        : ((Operand.Numeral) operand).value();
  }

  private static Object compute(Object left, Operation operation, Object right) {
    if (left instanceof Double
        || right instanceof Double
        || operation == Operation.DIVIDE
        || operation == Operation.POWER) {
      double x = real(left);
      double y = real(right);
      return defined(
          switch (operation) {
            case ADD -> x + y;
            case SUBTRACT -> x - y;
            case MULTIPLY -> x * y;
            case DIVIDE -> y == 0 ? Double.NaN : x / y;
            case REMAINDER -> x % y;
            case POWER -> x == 0 && y < 0 ? Double.NaN : Math.pow(x, y);
          });
    }
    BigDecimal x = exact(left);
    BigDecimal y = exact(right);
    BigDecimal result =
        switch (operation) {
          case ADD -> x.add(y);
          case SUBTRACT -> x.subtract(y);
          case MULTIPLY -> x.multiply(y);
          default -> y.signum() == 0 ? null : x.remainder(y);
        };
    if (left instanceof BigDecimal && right instanceof BigDecimal) {
      return result;
    }
    return left instanceof Time != right instanceof Time ? new Time(result) : new Span(result);
  }

  private static Object apply(Function function, Object value, int places) {
    if (value instanceof String text) {
      return switch (function) {
        case LENGTH -> BigDecimal.valueOf(text.codePoints().count());
        case LOWER -> text.toLowerCase(Locale.ROOT);
        case UPPER -> text.toUpperCase(Locale.ROOT);
        default -> text.replaceAll("^ +| +\\z", "");
      };
    }
    if (value instanceof Time time) {
      long seconds = time.nanos().movePointLeft(9).setScale(0, RoundingMode.FLOOR).longValueExact();
      LocalDateTime clock = LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC);
      return BigDecimal.valueOf(
          switch (function) {
            case YEAR -> clock.getYear();
            case MONTH -> clock.getMonthValue();
            case DAY -> clock.getDayOfMonth();
            case HOUR -> clock.getHour();
            default -> clock.getMinute();
          });
    }
    double x = real(value);
    BigDecimal number = value instanceof BigDecimal given ? given : null;
    return switch (function) {
      case NEGATE -> number == null ? (Object) (-x) : number.negate();
      case ABS -> number == null ? (Object) Math.abs(x) : number.abs();
      case FLOOR ->
          number == null ? (Object) Math.floor(x) : number.setScale(0, RoundingMode.FLOOR);
      case CEIL ->
          number == null ? (Object) Math.ceil(x) : number.setScale(0, RoundingMode.CEILING);
      case ROUND ->
          number == null
              ? (Object) round(x, places)
              : number.setScale(places, RoundingMode.HALF_UP);
      case SQRT -> defined(Math.sqrt(x));
      case LN -> x <= 0 ? null : Math.log(x);
      case LOG10 -> x <= 0 ? null : Math.log10(x);
      default -> Math.exp(x);
    };
  }

  private static double round(double x, int places) {
    double scale = Math.pow(10, Math.abs(places));
    double scaled = places < 0 ? x / scale : x * scale;
    if (Double.isInfinite(scaled) || (places >= 0 && Math.abs(scaled) >= 0x1p53)) {
      return x;
    }
    double whole = new BigDecimal(scaled).setScale(0, RoundingMode.HALF_UP).doubleValue();
    return places < 0 ? whole * scale : whole / scale;
  }

  private static Double defined(double value) {
    return Double.isNaN(value) ? null : value;
  }

  private static double real(Object value) {
    return value instanceof Double number ? number : exact(value).doubleValue();
  }

  /** A string here is a time. */
  public static BigDecimal exact(Object value) {
    if (value instanceof Double number) {
      return number.isInfinite()
          ? Sheet.INFINITY.multiply(BigDecimal.valueOf(Math.signum(number)))
          : new BigDecimal(number);
    }
    if (value instanceof String text) {
      String iso =
          text.length() == "2024-01-01".length() ? text + "T00:00" : text.replace(' ', 'T');
      return BigDecimal.valueOf(LocalDateTime.parse(iso).toEpochSecond(ZoneOffset.UTC))
          .movePointRight(9);
    }
    return value instanceof Time time
        ? time.nanos()
        : value instanceof Span span ? span.nanos() : (BigDecimal) value;
  }

  private boolean isSingle(Operand operand) {
    return operand instanceof Operand.Cell cell
        && sheet.storage(cell.column()) == Sheet.Storage.SINGLE;
  }

  private boolean isTime(Operand operand) {
    return operand.cells().stream().anyMatch(cell -> sheet.storage(cell.column()).isTime());
  }

  private boolean isFloat(Operand operand) {
    if (operand instanceof Operand.Cell cell) {
      return sheet.storage(cell.column()).isFloat();
    }
    return (operand instanceof Operand.Arithmetic arithmetic
            && List.of(Operation.DIVIDE, Operation.POWER).contains(arithmetic.operation()))
        || (operand instanceof Operand.Call call
            && List.of(Function.SQRT, Function.LN, Function.LOG10, Function.EXP)
                .contains(call.function()))
        || operand.inputs().stream().anyMatch(this::isFloat);
  }

  private boolean isWhole(Operand operand) {
    if (operand instanceof Operand.Numeral numeral) {
      return numeral.isWhole();
    }
    if (operand instanceof Operand.Cell cell) {
      return !List.of(Sheet.Storage.HUNDREDTHS, Sheet.Storage.WIDE)
              .contains(sheet.storage(cell.column()))
          && !isFloat(cell);
    }
    boolean rounds =
        operand instanceof Operand.Call call
            && (List.of(Function.FLOOR, Function.CEIL).contains(call.function())
                || (call.function() == Function.ROUND
                    && (call.arguments().size() == 1
                        || real(value(call.arguments().get(1))) <= 0)));
    return !isFloat(operand) && (rounds || operand.inputs().stream().allMatch(this::isWhole));
  }
}
