package org.rapidash.verify.eval;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.RuleText;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.RowSet;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Slices;

/** Says why types do not fit, and what to write. No hint leads to a rule of another meaning. */
final class TypeErrors {
  private static final Pattern NUMERAL =
      Pattern.compile("\\s*+[-+]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?+\\d++)?+\\s*+");

  /** So many values show whether a column of text is meant to hold something else. */
  private static final int TRIAL_VALUES = 1000;

  private final Relation table;
  private final Execution execution;

  TypeErrors(Relation table, Execution execution) {
    this.table = table;
    this.execution = execution;
  }

  static String describe(Operand operand, ColumnType type) {
    if (operand instanceof Operand.Cell cell) {
      return "'" + cell.column() + "' (" + type.label() + ")";
    }
    return operand.isLiteral() ? text(operand) : text(operand) + " (" + type.label() + ")";
  }

  private static String text(Operand operand) {
    return RuleErrors.excerpt(RuleText.STATEMENT.write(operand));
  }

  /** Fails unless the columns of two operands can be compared as they are. */
  void requireComparable(
      Operand first, Column left, Operator operator, Operand second, Column right) {
    if (first instanceof Operand.Cell cell) {
      left.type().requireAllows(cell.column(), operator);
    }
    if (second instanceof Operand.Cell cell) {
      right.type().requireAllows(cell.column(), operator);
    }
    if (!Operands.comparable(left, right)) {
      throw mismatch(first, left.type(), second, right.type());
    }
    if (operator.isInequality() && !Operands.shareOrder(left, right, execution)) {
      throw incomparable(
          first,
          left.type(),
          second,
          right.type(),
          "To order them, give both the same ordered categories.");
    }
  }

  Failure mismatch(Operand first, ColumnType left, Operand second, ColumnType right) {
    String remedy =
        disguise(first, left, right.family())
            .or(() -> disguise(second, right, left.family()))
            .or(() -> asDuration(left, second, right))
            .or(() -> asDuration(right, first, left))
            .orElse("Convert one of them to the other's type.");
    return incomparable(first, left, second, right, remedy);
  }

  Failure literal(Operand operand, ColumnType type, Operator operator, Operand literal) {
    ColumnType given = Constant.ownType(literal);
    // In quotes, a number would be ordered character by character.
    boolean ordersText =
        type.family() == Family.TEXT && given.family() == Family.NUMBER && operator.isInequality();
    String remedy =
        disguise(operand, type, given.family())
            .or(() -> asDuration(type, literal, given))
            .or(() -> asDuration(given, operand, type))
            .orElse(
                ordersText
                    ? "If the column should hold numbers, convert it."
                    : spelling(type.family()));
    return incomparable(operand, type, literal, given, remedy);
  }

  private static Failure incomparable(
      Operand first, ColumnType left, Operand second, ColumnType right, String remedy) {
    return Failure.constraint(
        "cannot compare "
            + describe(first, left)
            + " with "
            + describe(second, right)
            + ". "
            + remedy);
  }

  private static String spelling(Family family) {
    return switch (family) {
      case BOOLEAN -> "Write true or false.";
      case NUMBER -> "Write a number, without quotes.";
      case NULL, TEXT, BINARY -> "Write a quoted string.";
      case MIXED -> "Write a number or a quoted string.";
      case OPAQUE -> "Test it with `is null`.";
      case NAIVE_TIME ->
          "Write an ISO 8601 time without a zone: '2024-03-01' or '2024-03-01T08:30'.";
      case ZONED_TIME -> "Write an ISO 8601 time with a zone: '2024-03-01T08:30Z' or '...+01:00'.";
      case TIME_OF_DAY -> "Write an ISO 8601 time of day: '08:30:00'.";
      case DURATION ->
          "Write an interval, as in interval '2 days', or an ISO 8601 duration: 'PT90S'.";
    };
  }

  /** The remedy where a number meets a duration. */
  private static Optional<String> asDuration(ColumnType duration, Operand number, ColumnType type) {
    return duration.family() == Family.DURATION && type.family() == Family.NUMBER
        ? Optional.of(giveUnit(number))
        : Optional.empty();
  }

  private static String giveUnit(Operand number) {
    String days =
        number instanceof Operand.Numeral
            ? "interval '" + text(number) + (text(number).equals("1") ? " day'" : " days'")
            : text(
                new Operand.Arithmetic(
                    number, Operation.MULTIPLY, new Operand.Interval(Duration.ofDays(1))));
    return "A length of time needs its unit, as in " + days + " if the number counts days.";
  }

  Failure arithmetic(Operand.Arithmetic arithmetic, ColumnType left, ColumnType right) {
    String remedy =
        disguise(arithmetic.left(), left, right.family())
            .or(() -> disguise(arithmetic.right(), right, left.family()))
            .orElseGet(() -> arithmeticRemedy(arithmetic, left.family(), right.family()));
    return Failure.constraint(
        "cannot compute "
            + describe(arithmetic.left(), left)
            + " "
            + arithmetic.operation().symbol()
            + " "
            + describe(arithmetic.right(), right)
            + ". "
            + remedy);
  }

  private static String arithmeticRemedy(Operand.Arithmetic arithmetic, Family left, Family right) {
    List<Family> both = List.of(left, right);
    if (both.contains(Family.TEXT) || both.contains(Family.BINARY)) {
      return "Arithmetic takes numbers and times, and does not join text. For the number of characters, write length(...).";
    }
    if (both.contains(Family.BOOLEAN)) {
      return "A truth value is no number. Compare it with true or false, or convert the column to integers.";
    }
    if (arithmetic.operation().isSum() && both.contains(Family.NUMBER)) {
      return giveUnit(left == Family.NUMBER ? arithmetic.left() : arithmetic.right());
    }
    if (left != right && ExpressionBinder.isTime(left) && ExpressionBinder.isTime(right)) {
      return "Convert one of them to the other's type.";
    }
    return "A time may have an interval added or taken away, and a time minus a time is a duration."
        + " A duration may be multiplied or divided by a number, or divided by a duration.";
  }

  /** For a function or a test that takes another family. */
  Failure argument(String taker, Family wanted, Operand operand, ColumnType type) {
    String takes =
        wanted == Family.NUMBER
            ? "a number"
            : wanted == Family.TEXT ? "text" : "a date or a timestamp";
    String remedy =
        disguise(operand, type, wanted)
            .orElseGet(() -> argumentRemedy(wanted, operand, type.family()));
    return Failure.constraint(
        taker + " takes " + takes + ", not " + describe(operand, type) + ". " + remedy);
  }

  private static String argumentRemedy(Family wanted, Operand operand, Family given) {
    if (given == Family.DURATION) {
      return "To count a duration in some unit, divide it, as in ("
          + text(operand)
          + ") / interval '1 day'.";
    }
    if (wanted == Family.TEXT && given == Family.NUMBER) {
      return "Read the column as text. To bound a number, write "
          + text(operand)
          + " between ... and ...";
    }
    return "Convert the column to that type first.";
  }

  Failure within(Operand operand, ColumnType type, Operand within) {
    String remedy =
        type.family() == Family.NUMBER
            ? "Write a number after within."
            : !type.family().isOrdered()
                ? "Only numbers and times have a distance."
                : giveUnit(within);
    return Failure.constraint(
        "cannot compare " + describe(operand, type) + " within " + text(within) + ". " + remedy);
  }

  Failure unknownZone(Operand time, ColumnType type) {
    return Failure.constraint(
        "the zone of "
            + describe(time, type)
            + " is not known. Convert the column to a zone such as UTC or Europe/Paris.");
  }

  /**
   * The remedy where a column is text although most of its values are numbers or times, and it
   * meets such a value. To suggest quotes there would turn the rule into one about spelling.
   */
  private Optional<String> disguise(Operand operand, ColumnType type, Family other) {
    if (!(operand instanceof Operand.Cell cell) || type.family() != Family.TEXT) {
      return Optional.empty();
    }
    Optional<String> numbers =
        disguise(cell.column(), "number", text -> NUMERAL.matcher(text).matches());
    return numbers.isPresent() || other == Family.NUMBER
        ? numbers
        : disguise(cell.column(), "time", IsoTimes::isTime);
  }

  private Optional<String> disguise(String name, String kind, Predicate<String> fits) {
    Relation whole = table.whole();
    Column column = whole.column(name);
    BytesColumn text =
        (BytesColumn)
            (column instanceof CategoryColumn category ? category.decoded(execution) : column);
    RowSet missing = text.missing(execution);
    Slices values = new Slices();
    int seen = 0;
    int strays = 0;
    String stray = null;
    for (int row = missing.nextAbsent(0, text.rows());
        row < text.rows() && (stray == null || seen < TRIAL_VALUES);
        row = missing.nextAbsent(row + 1, text.rows())) {
      execution.check();
      String value = new String(text.read(row, 1, values).get(0), StandardCharsets.UTF_8);
      seen++;
      if (!fits.test(value) && strays++ == 0) {
        stray = "row " + row + " holds " + text(new Operand.Text(value)) + " (by position, from 0)";
      }
    }
    if (seen == 0 || 2 * strays > seen) {
      return Optional.empty();
    }
    return Optional.of(
        stray == null
            ? "The values of '"
                + name
                + "' are "
                + kind
                + "s written as text. Convert the column to "
                + kind
                + "s."
            : "'"
                + name
                + "' is text because "
                + stray
                + ", which is no "
                + kind
                + ". Mend such cells or make them missing, so that the column holds "
                + kind
                + "s.");
  }
}
