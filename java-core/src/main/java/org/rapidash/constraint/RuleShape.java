package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.List;

/**
 * The parts that a rule's columns play.
 *
 * @param given the columns of a key, those that determine another, or those whose groups a rule
 *     holds within
 * @param subjects the dependent, constant, empty or sorted column; x and then y of an order rule;
 *     none for a key; all the other columns of a row rule or a general one
 */
public record RuleShape(RuleKind kind, List<String> given, List<String> subjects) {
  public RuleShape {
    given = List.copyOf(given);
    subjects = List.copyOf(subjects);
  }

  public static RuleShape of(Constraint rule) {
    if (rule.isRowRule()) {
      boolean empty =
          rule.predicates().size() == 1
              && rule.predicates().get(0) instanceof Predicate.IsNull test
              && test.isNegated()
              && !test.operand().isComputed();
      return new RuleShape(empty ? RuleKind.EMPTY : RuleKind.ROW, List.of(), rule.columns());
    }
    PairPattern pair = new PairPattern(rule);
    RuleKind kind = pair.kind();
    if (kind == RuleKind.KEY) {
      return new RuleShape(kind, pair.equal.isEmpty() ? pair.present : pair.equal, List.of());
    }
    if (kind == RuleKind.SORTED) {
      return new RuleShape(kind, pair.equal, List.of(pair.following().column()));
    }
    if (kind == RuleKind.ORDER) {
      List<String> xThenY = List.of(pair.leading().column(), pair.following().column());
      return new RuleShape(kind, pair.equal, xThenY);
    }
    if (kind == RuleKind.GENERAL) {
      List<String> rest = new ArrayList<>(rule.columns());
      rest.removeAll(pair.equal);
      return new RuleShape(kind, pair.equal, rest);
    }
    return new RuleShape(kind, pair.equal, pair.unequal);
  }
}
