package org.rapidash.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.rapidash.constraint.Names;

/** The texts of random statements, and of rules on two rows with expressions, that fit types. */
public final class RandomRules {
  /** What a column holds. Times have no zone. */
  public enum Sort {
    NUMBER,
    TEXT,
    TIME
  }

  private static final List<String> OPERATORS = List.of("==", "!=", "<", "<=", ">", ">=");
  private static final List<String> NUMBERS =
      List.of("0", "1", "2", "3", "10", "-1", "0.1", "0.5", "1.50", "-2.25");
  private static final List<String> EXTREMES = List.of("9223372036854775807", "1e30", "-1e-12");
  private static final List<String> TEXTS =
      List.of("''", "'v1'", "'v2'", "'V1'", "'v25'", "'it''s'", "'a long common start 0'");
  private static final List<String> TIMES =
      List.of("'1970-01-01'", "'1970-01-02T12:00'", "'2024-02-29'", "'2024-03-01 00:00:01'");
  private static final List<String> INTERVALS =
      List.of("'1 second'", "'90 minutes'", "'1 day'", "'30 days'", "'1.5 seconds'");
  private static final List<String> PATTERNS =
      List.of("'v\\d'", "'v\\d+'", "'(?i)V[12].*'", "''", "'.*'", "'v1|v25'", "'[^v].{3,}'");

  private final Generator generator;
  private final Map<Sort, List<String>> columns;
  private final List<Sort> sorts = new ArrayList<>();

  /** What stands before a column's name: nothing in a statement, else "s." or "t.". */
  private String row = "";

  /** A sort that has no columns is never used. */
  public RandomRules(Generator generator, Map<Sort, List<String>> columns) {
    this.generator = generator;
    this.columns = columns;
    for (Sort sort : List.of(Sort.NUMBER, Sort.NUMBER, Sort.NUMBER, Sort.TEXT, Sort.TIME)) {
      if (has(sort)) {
        sorts.add(sort);
      }
    }
  }

  public String anyRule() {
    return switch (below(8)) {
      case 0 -> keyOrDependency();
      case 1, 2, 3 -> pairRule();
      default -> statement();
    };
  }

  /** A statement on one row. */
  public String statement() {
    row = "";
    return below(4) == 0 ? "if " + condition(1) + " then " + condition(1) : condition(2);
  }

  public String keyOrDependency() {
    row = "";
    String premise = below(2) == 0 ? "if " + condition(1) + " then " : "";
    Supplier<String> operand = () -> operand(generator.pick(sorts), below(2));
    String given = several(1 + below(2), ", ", operand);
    return premise + (below(2) == 0 ? "unique(" + given + ")" : given + " -> " + operand.get());
  }

  /** A rule on two rows, in which sums may mix them. */
  public String pairRule() {
    List<String> predicates = new ArrayList<>();
    if (below(2) == 0) {
      String group = Names.afterRow(generator.pick(columns.get(generator.pick(sorts))));
      predicates.add("s." + group + " == t." + group);
    }
    predicates.add(several(1 + below(2), " and ", this::link));
    if (below(3) == 0) {
      row = pick("s.", "t.");
      predicates.add("(" + condition(1) + ")");
    }
    return "not(" + String.join(" and ", predicates) + ")";
  }

  private String link() {
    Sort sort = generator.pick(sorts);
    boolean sFirst = below(3) > 0;
    row = sFirst ? "s." : "t.";
    String left = operand(sort, below(2));
    row = sFirst ? "t." : "s.";
    String right = below(2) == 0 ? left.replaceAll("\\b[st]\\.", row) : operand(sort, below(2));
    String gap = sort == Sort.TIME ? interval() : pick("1", "2", "0.5", "10");
    return switch (sort == Sort.TEXT ? 0 : below(7)) {
      case 0, 1 -> left + operator() + right;
      case 2 -> left + operator() + right + pick(" + ", " - ") + gap;
      case 3 -> left + " - " + right + operator() + gap;
      case 4 -> "abs(" + left + " - " + right + ")" + pick(" < ", " <= ") + gap;
      case 5 -> left + pick(" == ", " <= ", " > ") + right + " within " + gap;
      default -> left + pick(" <= ", " < ") + right + " < " + left + " + " + gap;
    };
  }

  private String condition(int depth) {
    return switch (depth == 0 ? 0 : below(8)) {
      case 5 -> "not (" + condition(depth - 1) + ")";
      case 6 -> "(" + several(2 + below(2), " or ", () -> condition(depth - 1)) + ")";
      case 7 -> several(2, " and ", () -> condition(depth - 1));
      default -> test();
    };
  }

  private String test() {
    Sort sort = generator.pick(sorts);
    String left = operand(sort, below(3));
    String not = pick(" ", " ", " not ");
    return switch (below(10)) {
      case 0 -> left + " is" + not + "null";
      case 1 -> left + not + "in (" + several(1 + below(4), ", ", () -> literal(sort)) + ")";
      case 2 -> left + not + "between " + literal(sort) + " and " + side(sort);
      case 3 -> literal(sort) + pick(" < ", " <= ") + left + pick(" < ", " <= ") + side(sort);
      case 4, 5 ->
          switch (sort) {
            case TEXT -> left + not + "matches " + generator.pick(PATTERNS);
            case TIME -> left + " - " + cell(sort) + operator() + interval();
            case NUMBER -> left + operator() + side(sort) + " within " + pick("0", "0.5", "1");
          };
      default -> left + operator() + side(sort);
    };
  }

  private String side(Sort sort) {
    return below(3) == 0 ? literal(sort) : operand(sort, below(3));
  }

  /** It reads a cell, and needs no brackets around it. */
  private String operand(Sort sort, int depth) {
    if (depth == 0) {
      return cell(sort);
    }
    String inner = operand(sort, depth - 1);
    if (below(10) == 0) {
      return "coalesce(" + inner + ", " + (below(2) == 0 ? literal(sort) : cell(sort)) + ")";
    }
    return switch (sort) {
      case TEXT -> pick("lower(", "upper(", "trim(") + inner + ")";
      case TIME -> "(" + inner + pick(" + ", " - ") + interval() + ")";
      case NUMBER -> number(inner, depth);
    };
  }

  private String number(String inner, int depth) {
    String other = below(2) == 0 ? literal(Sort.NUMBER) : operand(Sort.NUMBER, depth - 1);
    return switch (below(14)) {
      case 0 -> "(" + inner + pick(" / ", " / ", " % ") + other + ")";
      case 1 -> "(" + inner + " ** " + pick("2", "0.5", "-1") + ")";
      case 2 -> pick("sqrt(", "ln(", "log10(", "exp(") + inner + ")";
      case 3 -> pick("abs(", "floor(", "ceil(", "round(") + inner + ")";
      case 4 -> "round(" + inner + ", " + pick("1", "2", "-1") + ")";
      case 5 -> "(-" + inner + ")";
      case 6 -> has(Sort.TEXT) ? "length(" + operand(Sort.TEXT, depth - 1) + ")" : inner;
      case 7 ->
          has(Sort.TIME)
              ? pick("year(", "month(", "day(", "hour(", "minute(")
                  + operand(Sort.TIME, depth - 1)
                  + ")"
              : inner;
      case 8 -> "(" + other + pick(" - ", " * ") + inner + ")";
      default -> "(" + inner + pick(" + ", " + ", " - ", " * ") + other + ")";
    };
  }

  private String cell(Sort sort) {
    String name = generator.pick(columns.get(sort));
    return row.isEmpty() ? Names.bare(name) : row + Names.afterRow(name);
  }

  private String literal(Sort sort) {
    return generator.pick(
        switch (sort) {
          case NUMBER -> below(15) == 0 ? EXTREMES : NUMBERS;
          case TEXT -> TEXTS;
          case TIME -> TIMES;
        });
  }

  private String interval() {
    return "interval " + generator.pick(INTERVALS);
  }

  private String operator() {
    return " " + generator.pick(OPERATORS) + " ";
  }

  private boolean has(Sort sort) {
    return !columns.getOrDefault(sort, List.of()).isEmpty();
  }

  private static String several(int count, String separator, Supplier<String> part) {
    List<String> parts = new ArrayList<>();
    while (parts.size() < count) {
      parts.add(part.get());
    }
    return String.join(separator, parts);
  }

  private String pick(String... choices) {
    return generator.pick(List.of(choices));
  }

  private int below(int bound) {
    return generator.random.nextInt(bound);
  }
}
