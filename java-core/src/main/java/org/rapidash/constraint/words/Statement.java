package org.rapidash.constraint.words;

import static org.rapidash.constraint.RuleText.STATEMENT;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Failure;

/** Spells a rule as what must be true. The text parses to an equal rule. */
public final class Statement {
  /** A negation can add a word, so a longer statement may be beyond the limit on a rule's text. */
  private static final int SURELY_SHORT = 8_000;

  private Statement() {}

  /** Present for rules on one row, and for keys and dependencies, with or without a condition. */
  public static Optional<String> of(Constraint rule) {
    Optional<String> text = rule.isRowRule() ? Optional.of(ofRow(rule)) : ofPair(rule);
    try {
      if (text.isPresent() && text.get().length() > SURELY_SHORT) {
        RuleParser.parse(text.get());
      }
      return text;
    } catch (Failure tooLong) {
      return Optional.empty();
    }
  }

  private static String ofRow(Constraint rule) {
    Claim claim = Claim.of(rule);
    return premise(claim.premises()) + text(claim.conclusion());
  }

  private static Optional<String> ofPair(Constraint rule) {
    Restriction restriction = Restriction.of(rule);
    List<Operand> given = new ArrayList<>();
    List<Operand> determined = new ArrayList<>();
    for (Predicate predicate : restriction.rest()) {
      if (!(predicate.oriented() instanceof Predicate.Compare comparison)
          || comparison.operator().isInequality()
          || !Restriction.isMirrored(comparison)) {
        return Optional.empty();
      }
      (comparison.operator() == Operator.EQ ? given : determined).add(comparison.left());
    }
    // A statement says a repeated column once, and would so be another rule.
    if (given.isEmpty() || determined.size() > 1 || new HashSet<>(given).size() < given.size()) {
      return Optional.empty();
    }
    StringJoiner columns = new StringJoiner(", ");
    for (Operand operand : given) {
      columns.add(STATEMENT.write(operand));
    }
    return Optional.of(
        premise(restriction.condition())
            + (determined.isEmpty()
                ? "unique(" + columns + ")"
                : columns + " -> " + STATEMENT.write(determined.get(0))));
  }

  private static String premise(List<Predicate> parts) {
    return parts.isEmpty() ? "" : "if " + text(Predicate.all(parts)) + " then ";
  }

  private static String text(Predicate predicate) {
    if (!(predicate instanceof Predicate.Junction junction)) {
      return STATEMENT.write(predicate.oriented());
    }
    boolean isAll = junction instanceof Predicate.All;
    List<String> texts = new ArrayList<>();
    List<Predicate> parts = junction.parts();
    int next = 0;
    while (next < parts.size()) {
      Optional<Range> range = isAll ? Range.at(parts, next) : Optional.empty();
      Predicate part = parts.get(next);
      texts.add(
          range.isPresent()
              ? text(range.get())
              : part instanceof Predicate.Junction ? "(" + text(part) + ")" : text(part));
      next += range.isPresent() ? 2 : 1;
    }
    return String.join(isAll ? " and " : " or ", texts);
  }

  private static String text(Range range) {
    return STATEMENT.write(range.lower())
        + " "
        + range.upper().operator().symbol()
        + " "
        + STATEMENT.write(range.upper().right());
  }
}
