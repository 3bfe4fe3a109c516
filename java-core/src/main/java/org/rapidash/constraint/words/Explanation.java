package org.rapidash.constraint.words;

import static org.rapidash.constraint.words.Phrases.OF_ONE_ROW;
import static org.rapidash.constraint.words.Phrases.OF_TWO_ROWS;
import static org.rapidash.constraint.words.Phrases.list;
import static org.rapidash.constraint.words.Phrases.name;
import static org.rapidash.constraint.words.Phrases.names;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.PairPattern;
import org.rapidash.constraint.PairPattern.Trend;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.Side;

/** Says a rule in one plain sentence. None starts with a column's name, whose case must stay. */
public final class Explanation {
  private Explanation() {}

  public static String of(Constraint rule) {
    String clause = rule.isRowRule() ? ofRow(Claim.of(rule)) : ofPair(rule);
    return Character.toUpperCase(clause.charAt(0)) + clause.substring(1) + ".";
  }

  private static String ofRow(Claim claim) {
    Predicate conclusion = claim.conclusion();
    if (!claim.premises().isEmpty()) {
      return where(claim.premises()) + OF_ONE_ROW.clause(conclusion);
    }
    if (conclusion instanceof Predicate.IsNull test) {
      return (test.isNegated() ? "every" : "no")
          + " row has a value for "
          + OF_ONE_ROW.operand(test.operand());
    }
    if (!(conclusion instanceof Predicate.Compare comparison && comparison.isPlain())) {
      return "in every row, " + OF_ONE_ROW.clause(conclusion);
    }
    String relation =
        switch (comparison.operator()) {
          case EQ -> " equals ";
          case NE -> " is never equal to ";
          case LT -> " is always less than ";
          case LE -> " is never greater than ";
          case GT -> " is always greater than ";
          case GE -> " is never less than ";
        };
    return (comparison.operator() == Operator.EQ ? "in every row, " : "within a row, ")
        + OF_ONE_ROW.operand(comparison.left())
        + relation
        + OF_ONE_ROW.operand(comparison.right());
  }

  private static String where(List<Predicate> condition) {
    return condition.isEmpty() ? "" : "where " + OF_ONE_ROW.clause(Predicate.all(condition)) + ", ";
  }

  private static String ofPair(Constraint rule) {
    Restriction restriction = Restriction.of(rule);
    List<Predicate> predicates = new ArrayList<>();
    for (Predicate predicate : restriction.rest()) {
      predicates.add(asOnColumn(predicate));
    }
    Constraint rest = predicates.equals(rule.predicates()) ? rule : new Constraint(predicates);
    return where(restriction.condition()) + ofPair(new PairPattern(rest));
  }

  /** The same expression of both rows reads like a column that has its text for a name. */
  private static Predicate asOnColumn(Predicate predicate) {
    if (predicate.oriented() instanceof Predicate.Compare comparison
        && !comparison.isPlain()
        && Restriction.isMirrored(comparison)) {
      Operand column = new Operand.Cell(Side.S, OF_ONE_ROW.operand(comparison.left()));
      return new Predicate.Compare(column, comparison.operator(), column.swapped());
    }
    return predicate;
  }

  private static String ofPair(PairPattern pair) {
    if (pair.contradictory) {
      return "no two rows can meet these conditions, so the rule always holds";
    }
    if (pair.trends.isEmpty() && pair.others.isEmpty()) {
      return ofAgreement(pair);
    }
    RuleKind kind = pair.kind();
    if (kind == RuleKind.SORTED) {
      return within(pair.equal, sorted(pair.leading(), pair.following()));
    }
    if (kind == RuleKind.ORDER) {
      return within(pair.equal, order(pair.leading(), pair.following()));
    }
    Optional<String> known =
        pair.unequal.isEmpty() ? Spacing.of(beyondEqualities(pair)) : Optional.empty();
    if (known.isEmpty()) {
      known = overlap(pair);
    }
    return within(pair.equal, known.isPresent() ? known.get() : general(pair));
  }

  private static List<Predicate> beyondEqualities(PairPattern pair) {
    List<Predicate> predicates = new ArrayList<>(pair.others);
    for (Trend trend : pair.trends) {
      Operand lesser = new Operand.Cell(trend.lowerInS() ? Side.S : Side.T, trend.column());
      Operator operator = trend.strict() ? Operator.LT : Operator.LE;
      predicates.add(new Predicate.Compare(lesser, operator, lesser.swapped()));
    }
    return predicates;
  }

  /** Keys, constants, dependencies, and dependencies with alternatives. */
  private static String ofAgreement(PairPattern pair) {
    String valued = pair.present.isEmpty() ? "" : "a value for " + names(pair.present);
    if (pair.unequal.isEmpty() && pair.equal.isEmpty()) {
      return valued.isEmpty() ? "the table has at most one row" : "at most one row has " + valued;
    }
    String having = valued.isEmpty() ? "" : " that have " + valued;
    if (pair.unequal.isEmpty()) {
      return "no two rows" + having + " have the same " + names(pair.equal);
    }
    String rows =
        !pair.equal.isEmpty()
            ? "rows with the same " + names(pair.equal)
            : pair.unequal.size() == 1 ? "all rows" : "any two rows";
    return rows + having + " have " + sameOf(pair.unequal);
  }

  private static String sorted(Trend position, Trend value) {
    String direction = position.lowerInS() == value.lowerInS() ? "descending" : "ascending";
    return "the rows are in "
        + (value.strict() ? "" : "strictly ")
        + direction
        + " order of "
        + name(value.column());
  }

  private static String order(Trend x, Trend y) {
    boolean rising = x.lowerInS() != y.lowerInS();
    String cause = name(x.column());
    String effect = name(y.column());
    if (x.strict()) {
      return "a higher " + cause + " never comes with a " + level(!rising) + " " + effect;
    }
    if (y.strict()) {
      return "a higher " + effect + " always comes with a " + level(rising) + " " + cause;
    }
    String rise = "a higher " + cause + " always comes with a " + level(rising) + " " + effect;
    return rise + ", and no " + cause + " occurs twice";
  }

  private static String level(boolean higher) {
    return higher ? "higher" : "lower";
  }

  /** The clause for {@code s.start < t.end and t.start < s.end}. */
  private static Optional<String> overlap(PairPattern pair) {
    if (pair.others.size() != 2
        || !pair.trends.isEmpty()
        || !pair.unequal.isEmpty()
        || !(pair.others.get(0) instanceof Predicate.Compare one)
        || !(pair.others.get(1) instanceof Predicate.Compare other)) {
      return Optional.empty();
    }
    Predicate.Compare first = Range.ascending(one);
    if (!first.operator().isInequality()
        || !first.crossesRows()
        || !first.swapped().equals(Range.ascending(other))) {
      return Optional.empty();
    }
    return Optional.of(
        ("the intervals from " + OF_ONE_ROW.operand(first.left()))
            + (" to " + OF_ONE_ROW.operand(first.right()))
            + (first.operator() == Operator.LT ? " never overlap" : " never overlap or touch"));
  }

  private static String general(PairPattern pair) {
    if (pair.others.isEmpty()) {
      return beside(pair.trends, pair.unequal);
    }
    List<String> conditions = new ArrayList<>();
    for (String column : pair.unequal) {
      conditions.add(name(column) + " differs");
    }
    for (Trend trend : pair.trends) {
      conditions.add("the first has " + trait(trend));
    }
    conditions.addAll(OF_TWO_ROWS.clauses(pair.others, /* ranges= */ true));
    return "there are no two rows where " + list(conditions, "and");
  }

  /** Says what must be so of the last predicate, wherever "never" would be a double negation. */
  private static String beside(List<Trend> trends, List<String> unequal) {
    List<String> traits = new ArrayList<>();
    for (Trend trend : unequal.isEmpty() ? trends.subList(0, trends.size() - 1) : trends) {
      traits.add(trait(trend));
    }
    String outcome;
    if (unequal.isEmpty()) {
      Trend last = trends.get(trends.size() - 1);
      outcome =
          last.strict()
              ? "never has " + trait(last)
              : "always has " + trait(new Trend(last.column(), !last.lowerInS(), true));
    } else {
      outcome = "always has " + sameOf(unequal);
    }
    return "a row with " + list(traits, "and") + " than another " + outcome;
  }

  private static String sameOf(List<String> alternatives) {
    return list(alternatives.stream().map(column -> "the same " + name(column)).toList(), "or");
  }

  private static String trait(Trend trend) {
    if (trend.isPosition()) {
      return trend.lowerInS() ? "an earlier position" : "a later position";
    }
    return (trend.strict() ? "a " + level(!trend.lowerInS()) : "no " + level(trend.lowerInS()))
        + " "
        + name(trend.column());
  }

  private static String within(List<String> groups, String clause) {
    return groups.isEmpty() ? clause : "among rows with the same " + names(groups) + ", " + clause;
  }
}
