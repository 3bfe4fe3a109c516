package org.rapidash.constraint.words;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Names;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.PairPattern;
import org.rapidash.constraint.PairPattern.Trend;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.Side;

/** Says a rule in one plain sentence. None starts with a column's name, whose case must stay. */
public final class Explanation {
  private Explanation() {}

  public static String of(Constraint rule) {
    if (!rule.isPlain()) {
      return "No rows meet " + Predicate.all(rule.predicates()) + ".";
    }
    return (rule.isRowRule() ? ofRow(rule) : ofPair(new PairPattern(rule))) + ".";
  }

  private static String ofRow(Constraint rule) {
    List<String> conditions = new ArrayList<>();
    for (Predicate predicate : rule.predicates()) {
      conditions.add(clause(predicate, /* nameRows= */ false));
    }
    if (conditions.size() != 1) {
      return "There is no row where " + list(conditions, "and");
    }
    if (rule.predicates().get(0) instanceof Predicate.IsNull test) {
      return (test.isNegated() ? "No" : "Every")
          + " row has a value for "
          + operand(test.operand(), false);
    }
    Predicate.Compare only = (Predicate.Compare) rule.predicates().get(0).oriented();
    String column = operand(only.left(), /* nameRows= */ false);
    String other = operand(only.right(), /* nameRows= */ false);
    String claim =
        switch (only.operator()) {
          case LE -> "always " + relation(Operator.GT);
          case GE -> "always " + relation(Operator.LT);
          default -> "never " + relation(only.operator());
        };
    return only.operator() == Operator.NE
        ? "In every row, " + column + " equals " + other
        : "Within a row, " + column + " is " + claim + " " + other;
  }

  private static String ofPair(PairPattern pair) {
    if (pair.contradictory) {
      return "No two rows can meet these conditions, so the rule always holds";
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
    String overlap = overlap(pair);
    return within(pair.equal, overlap != null ? overlap : general(pair));
  }

  /** Keys, constants, dependencies, and dependencies with alternatives. */
  private static String ofAgreement(PairPattern pair) {
    String valued = pair.present.isEmpty() ? "" : "a value for " + names(pair.present);
    if (pair.unequal.isEmpty() && pair.equal.isEmpty()) {
      return valued.isEmpty() ? "The table has at most one row" : "At most one row has " + valued;
    }
    String having = valued.isEmpty() ? "" : " that have " + valued;
    if (pair.unequal.isEmpty()) {
      return "No two rows" + having + " have the same " + names(pair.equal);
    }
    List<String> alternatives = new ArrayList<>();
    for (String column : pair.unequal) {
      alternatives.add("the same " + name(column));
    }
    String rows =
        !pair.equal.isEmpty()
            ? "Rows with the same " + names(pair.equal)
            : alternatives.size() == 1 ? "All rows" : "Any two rows";
    return rows + having + " have " + list(alternatives, "or");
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

  /** The clause for {@code s.start < t.end and t.start < s.end}, or null for any other pattern. */
  private static String overlap(PairPattern pair) {
    if (pair.others.size() != 2 || !pair.trends.isEmpty() || !pair.unequal.isEmpty()) {
      return null;
    }
    if (ascending(pair.others.get(0)) instanceof Predicate.Compare first
        && first.operator().isInequality()
        && first.swapped().equals(ascending(pair.others.get(1)))
        && first.left() instanceof Operand.Cell start
        && first.right() instanceof Operand.Cell end
        && start.side() != end.side()) {
      String span = "the intervals from " + name(start.column()) + " to " + name(end.column());
      return span
          + (first.operator() == Operator.LT ? " never overlap" : " never overlap or touch");
    }
    return null;
  }

  private static Predicate ascending(Predicate predicate) {
    return predicate instanceof Predicate.Compare c
            && (c.operator() == Operator.GT || c.operator() == Operator.GE)
        ? c.flipped()
        : predicate;
  }

  private static String general(PairPattern pair) {
    if (pair.others.isEmpty()) {
      List<String> traits = new ArrayList<>();
      for (Trend trend : pair.trends) {
        traits.add(trait(trend));
      }
      for (String column : pair.unequal) {
        traits.add("a different " + name(column));
      }
      String last = traits.remove(traits.size() - 1);
      return "of two rows, the one with " + list(traits, "and") + " never has " + last;
    }
    List<String> conditions = new ArrayList<>();
    for (String column : pair.unequal) {
      conditions.add(name(column) + " differs");
    }
    for (Trend trend : pair.trends) {
      conditions.add("the first has " + trait(trend));
    }
    for (Predicate predicate : pair.others) {
      conditions.add(clause(predicate, /* nameRows= */ true));
    }
    return "there are no two rows where " + list(conditions, "and");
  }

  private static String trait(Trend trend) {
    if (trend.isPosition()) {
      return trend.lowerInS() ? "an earlier position" : "a later position";
    }
    return (trend.strict() ? "a " : "an equal or ")
        + level(!trend.lowerInS())
        + " "
        + name(trend.column());
  }

  private static String clause(Predicate given, boolean nameRows) {
    if (given instanceof Predicate.IsNull test) {
      return operand(test.operand(), nameRows) + (test.isNegated() ? " is present" : " is missing");
    }
    Predicate.Compare c = (Predicate.Compare) given;
    c = c.left().isConstant() ? c.flipped() : c;
    return operand(c.left(), nameRows)
        + " is "
        + relation(c.operator())
        + " "
        + operand(c.right(), nameRows);
  }

  private static String relation(Operator operator) {
    return switch (operator) {
      case EQ -> "equal to";
      case NE -> "different from";
      case LT -> "less than";
      case LE -> "less than or equal to";
      case GT -> "greater than";
      case GE -> "greater than or equal to";
    };
  }

  private static String operand(Operand operand, boolean nameRows) {
    if (operand instanceof Operand.Cell cell) {
      String owner = cell.side() == Side.S ? "the first's " : "the second's ";
      return (nameRows ? owner : "") + name(cell.column());
    }
    return RuleText.of(operand);
  }

  private static String within(List<String> groups, String clause) {
    return groups.isEmpty()
        ? Character.toUpperCase(clause.charAt(0)) + clause.substring(1)
        : "Among rows with the same " + names(groups) + ", " + clause;
  }

  private static String names(List<String> columns) {
    List<String> names = new ArrayList<>();
    for (String column : columns) {
      names.add(name(column));
    }
    return list(names, "and");
  }

  private static String name(String column) {
    if (column.equals(Operand.ROW_POSITION)) {
      return "position";
    }
    return column.isBlank() ? Names.afterRow(column) : column;
  }

  private static String list(List<String> items, String conjunction) {
    int last = items.size() - 1;
    return last < 1
        ? String.join("", items)
        : String.join(", ", items.subList(0, last)) + " " + conjunction + " " + items.get(last);
  }
}
