package org.rapidash.constraint;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;

/** Writes rules and their parts as text that parses back to the same parts. */
public enum RuleText {
  /** As inside {@code not(...)}, with the row before each column. */
  DENIAL,
  /** As in a statement, with bare names. */
  STATEMENT,
  /** As in a sentence, where an interval needs no keyword. This alone does not parse back. */
  PROSE,
  /** One text for all orders of sides, parts and values, and all spellings of a number. */
  KEY;

  static final String OPENING = "not(";
  static final String CONJUNCTION = " and ";

  /** Beyond this many decimal places, an exponent is easier to read than the zeros. */
  private static final int MAX_PLAIN_SCALE = 20;

  /** How tightly an operand holds together, loosest first. */
  private enum Binding {
    SUM,
    PRODUCT,
    SIGN,
    POWER,
    ATOM
  }

  public static String of(Operand operand) {
    return DENIAL.write(operand);
  }

  public static String of(Predicate predicate) {
    return DENIAL.write(predicate);
  }

  /** A string that the rule shares with just those that equal it. */
  static String key(Constraint rule) {
    String given = KEY.join(rule.predicates(), CONJUNCTION);
    String swapped = KEY.join(rule.swapped().predicates(), CONJUNCTION);
    return given.compareTo(swapped) <= 0 ? given : swapped;
  }

  public static String quote(String content, String mark) {
    return mark + content.replace(mark, mark + mark) + mark;
  }

  public String write(Predicate predicate) {
    if (predicate instanceof Predicate.Compare comparison) {
      return comparison(comparison);
    }
    if (predicate instanceof Predicate.IsNull test) {
      return write(test.operand()) + (test.isNegated() ? " is not null" : " is null");
    }
    if (predicate instanceof Predicate.In test) {
      List<String> values = each(test.values());
      return write(test.operand())
          + (test.isNegated() ? " not in (" : " in (")
          + String.join(", ", this == KEY ? new TreeSet<>(values) : values)
          + ")";
    }
    if (predicate instanceof Predicate.Matches test) {
      return write(test.operand())
          + (test.isNegated() ? " not matches " : " matches ")
          + quote(test.pattern().source(), "'");
    }
    return join(
        ((Predicate.Junction) predicate).parts(),
        predicate instanceof Predicate.All ? CONJUNCTION : " or ");
  }

  String join(List<Predicate> parts, String separator) {
    List<String> texts = new ArrayList<>();
    for (Predicate part : parts) {
      texts.add(parts.size() == 1 ? write(part) : amongOthers(part));
    }
    if (this == KEY) {
      Collections.sort(texts);
    }
    return String.join(separator, texts);
  }

  String amongOthers(Predicate part) {
    return part instanceof Predicate.Junction ? "(" + write(part) + ")" : write(part);
  }

  private String comparison(Predicate.Compare comparison) {
    String left = write(comparison.left());
    String right = write(comparison.right());
    Operator operator = comparison.operator();
    int order = left.compareTo(right);
    boolean flips =
        this == KEY && (order == 0 ? operator.flipped().compareTo(operator) < 0 : order > 0);
    String text =
        flips
            ? right + " " + operator.flipped().symbol() + " " + left
            : left + " " + operator.symbol() + " " + right;
    return comparison.within() == null ? text : text + " within " + write(comparison.within());
  }

  public String write(Operand operand) {
    if (operand instanceof Operand.Cell cell) {
      return this == STATEMENT || this == PROSE
          ? Names.bare(cell.column())
          : (cell.side() == Side.S ? "s." : "t.") + Names.afterRow(cell.column());
    }
    if (operand instanceof Operand.Numeral numeral) {
      BigDecimal value = this == KEY ? numeral.value().stripTrailingZeros() : numeral.value();
      boolean plain = value.scale() >= 0 && value.scale() <= MAX_PLAIN_SCALE;
      return plain ? value.toPlainString() : value.toString().replace('E', 'e');
    }
    if (operand instanceof Operand.Text text) {
      return quote(text.value(), "'");
    }
    if (operand instanceof Operand.Truth truth) {
      return Boolean.toString(truth.value());
    }
    if (operand instanceof Operand.Interval interval) {
      String length = Intervals.text(interval);
      return this == PROSE ? length : "interval '" + length + "'";
    }
    return operand instanceof Operand.Call call
        ? call(call)
        : arithmetic((Operand.Arithmetic) operand);
  }

  private String call(Operand.Call call) {
    if (call.function() != Function.NEGATE) {
      return call.function().label() + "(" + String.join(", ", each(call.arguments())) + ")";
    }
    Operand input = call.arguments().get(0);
    // Next to a numeral, the sign would become part of it.
    return input instanceof Operand.Numeral
        ? "-(" + write(input) + ")"
        : "-" + enclosed(input, Binding.POWER);
  }

  private String arithmetic(Operand.Arithmetic arithmetic) {
    Binding own = binding(arithmetic);
    String left = enclosed(arithmetic.left(), own == Binding.POWER ? Binding.ATOM : own);
    String right =
        enclosed(arithmetic.right(), own == Binding.SUM ? Binding.PRODUCT : Binding.SIGN);
    return left + " " + arithmetic.operation().symbol() + " " + right;
  }

  private String enclosed(Operand operand, Binding needed) {
    String text = write(operand);
    return binding(operand).compareTo(needed) < 0 ? "(" + text + ")" : text;
  }

  private static Binding binding(Operand operand) {
    if (operand instanceof Operand.Arithmetic arithmetic) {
      Operation operation = arithmetic.operation();
      return operation.isSum()
          ? Binding.SUM
          : operation == Operation.POWER ? Binding.POWER : Binding.PRODUCT;
    }
    boolean signed =
        (operand instanceof Operand.Call call && call.function() == Function.NEGATE)
            || (operand instanceof Operand.Numeral numeral && numeral.value().signum() < 0);
    return signed ? Binding.SIGN : Binding.ATOM;
  }

  private List<String> each(List<Operand> operands) {
    List<String> texts = new ArrayList<>();
    for (Operand operand : operands) {
      texts.add(write(operand));
    }
    return texts;
  }
}
