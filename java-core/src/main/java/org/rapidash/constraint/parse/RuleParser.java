package org.rapidash.constraint.parse;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.support.Failure;

/**
 * Reads a rule's text.
 *
 * <pre>
 * rule      = "not(" condition ")" | "CHECK (" statement ")" | statement | another tool's form
 * statement = ["if" condition "then"] (condition | "unique(" operands ")" | operands "->" operand)
 * </pre>
 */
public final class RuleParser {
  private final Cursor cursor;
  private final Limits limits;
  private final CellReader cells;
  private final OperandParser operands;
  private final ConditionParser conditions;

  private RuleParser(String text, Form form) {
    cursor = new Cursor(text);
    limits = new Limits(text);
    cells = new CellReader(cursor);
    operands = new OperandParser(cursor, limits, form, cells);
    conditions = new ConditionParser(cursor, limits, form, operands);
  }

  /**
   * Reads a statement, a rule in our form, or one as another miner writes it.
   *
   * @throws Failure if the text is no rule, or is beyond a limit
   */
  public static Constraint parse(String text) {
    return parse(text, /* mustPrint= */ true);
  }

  private static Constraint parse(String text, boolean mustPrint) {
    RuleParser parser = new RuleParser(text, Form.DENIAL);
    Optional<Constraint> denial = DialectParser.parse(text);
    if (denial.isEmpty()) {
      denial = parser.denial();
    }
    Constraint rule;
    if (denial.isPresent()) {
      rule = denial.get();
    } else {
      boolean isCheck = new Cursor(text).atCall("check");
      parser = new RuleParser(text, isCheck ? Form.CHECK : Form.STATEMENT);
      rule = parser.wholeStatement(isCheck);
    }
    parser.limits.finish();
    Constraint.requireFewPredicates(rule.predicates().size());
    // Our form can be longer than the given one, and it has to parse back.
    if (mustPrint && parser.limits.areNear()) {
      parse(rule.toString(), /* mustPrint= */ false);
    }
    return rule;
  }

  /** Empty unless all the text is one {@code not(...)}. A statement may start like one. */
  private Optional<Constraint> denial() {
    if (!((cursor.take("¬") || cursor.takeKeyword("not")) && cursor.at("("))) {
      return Optional.empty();
    }
    int bracket = cursor.position();
    cursor.expect("(");
    Predicate condition;
    try {
      condition = conditions.condition();
      conditions.close();
    } catch (Failure failure) {
      cursor.moveTo(bracket);
      if (cells.sawRows() || conditions.atGroup()) {
        throw failure;
      }
      return Optional.empty();
    }
    if (!cursor.atEnd()) {
      if (cells.sawRows()) {
        throw Hints.secondRule(cursor);
      }
      return Optional.empty();
    }
    Constraint rule = Rearrangement.of(condition);
    return Optional.of(cells.sawRowsInReverse() ? rule.swapped() : rule);
  }

  private Constraint wholeStatement(boolean isCheck) {
    if (isCheck) {
      cursor.takeKeyword("check");
      cursor.expect("(");
    }
    Constraint rule = statement();
    if (isCheck) {
      conditions.close();
    }
    if (!cursor.atEnd()) {
      throw Hints.unexpected(cursor, "the end of the rule");
    }
    return rule;
  }

  private Constraint statement() {
    List<Predicate> premises = new ArrayList<>();
    if (cursor.takeLeadingKeyword("if")) {
      premises.add(conditions.premise());
    }
    List<Predicate> predicates = new ArrayList<>(premises);
    if (!cursor.atCall("unique") && !atDependency()) {
      predicates.add(conditions.condition().negated());
      return new Constraint(predicates);
    }
    for (Predicate premise : premises) {
      predicates.add(premise.swapped());
    }
    predicates.addAll(cursor.atCall("unique") ? key() : dependency());
    if (cursor.word().equalsIgnoreCase("and") || cursor.word().equalsIgnoreCase("or")) {
      throw Hints.secondRule(cursor);
    }
    return new Constraint(predicates);
  }

  /** Whether an operand comes next, and then a comma or an arrow. */
  private boolean atDependency() {
    String text = cursor.text();
    if (!text.contains("->") && !text.contains("→")) {
      return false;
    }
    int start = cursor.position();
    try {
      operands.skip();
      return cursor.at(",") || cursor.at("->") || cursor.at("→");
    } catch (Failure noOperand) {
      return false;
    } finally {
      cursor.moveTo(start);
    }
  }

  private List<Predicate> key() {
    cursor.takeKeyword("unique");
    cursor.expect("(");
    List<Predicate> equalities = equalities();
    if (!cursor.take(")")) {
      throw Hints.unexpected(cursor, "',' or ')'");
    }
    return equalities;
  }

  private List<Predicate> dependency() {
    List<Predicate> predicates = equalities();
    if (!cursor.take("->") && !cursor.take("→")) {
      throw Hints.unexpected(cursor, "',' or '->'");
    }
    predicates.add(across(Operator.NE));
    if (cursor.at(",") || cursor.at("->")) {
      throw cursor.error("a dependency has one column after its arrow. Write one rule for each.");
    }
    return predicates;
  }

  private List<Predicate> equalities() {
    LinkedHashSet<Predicate> equalities = new LinkedHashSet<>();
    do {
      equalities.add(across(Operator.EQ));
    } while (cursor.take(","));
    return new ArrayList<>(equalities);
  }

  private Predicate across(Operator operator) {
    int start = cursor.position();
    limits.countOperation();
    Operand operand = operands.operand();
    if (operand.isConstant()) {
      throw Hints.noColumn(cursor, start);
    }
    return new Predicate.Compare(operand, operator, operand.on(Side.T));
  }
}
