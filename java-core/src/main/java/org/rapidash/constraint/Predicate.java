package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * One condition of a rule. It reads a cell, and only a {@link Compare} at the top of a rule may
 * read both rows.
 *
 * <p>There is no "not": {@link #negated} pushes it down to the tests. So all that matters of a
 * predicate is whether it is true. Where missing values are skipped, a test of one is not true, and
 * neither is its negation, which is SQL's "unknown". Where missing is a value, it is in no list and
 * matches no pattern, and exactly one of a predicate and its negation is true.
 */
public sealed interface Predicate {
  /** The predicate that is true where this one is false. */
  Predicate negated();

  /** The same condition, with the cells of s and of t read from these rows. */
  Predicate moved(Side forS, Side forT);

  /** What it tests or compares, in order of appearance. A list's values are not among them. */
  List<Operand> operands();

  /** The same condition on the other rows: s for t, and t for s. */
  default Predicate swapped() {
    return moved(Side.T, Side.S);
  }

  /** The same condition on one row. */
  default Predicate on(Side side) {
    return moved(side, side);
  }

  /** The same condition with a cell on its left, and with s there if it reads both rows. */
  default Predicate oriented() {
    return this;
  }

  default boolean reads(Side side) {
    for (Operand operand : operands()) {
      if (operand.reads(side)) {
        return true;
      }
    }
    return false;
  }

  default boolean crossesRows() {
    return reads(Side.S) && reads(Side.T);
  }

  /** The cells that it reads, in order of appearance and with repeats. */
  default List<Operand.Cell> cells() {
    List<Operand.Cell> cells = new ArrayList<>();
    for (Operand operand : operands()) {
      cells.addAll(operand.cells());
    }
    return cells;
  }

  /** One or more predicates joined by "and". */
  static Predicate all(List<? extends Predicate> parts) {
    return parts.size() == 1 ? parts.get(0) : new All(List.copyOf(parts));
  }

  /** One or more predicates joined by "or". */
  static Predicate any(List<? extends Predicate> parts) {
    return parts.size() == 1 ? parts.get(0) : new Any(List.copyOf(parts));
  }

  /**
   * A comparison. Within one row, its sides count as equal when they differ by at most {@code
   * within} and the {@link Allowance}, whatever the operator.
   *
   * @param within a numeral or an interval that is not negative; null if there is none
   */
  record Compare(Operand left, Operator operator, Operand right, Operand within)
      implements Predicate {
    public Compare(Operand left, Operator operator, Operand right) {
      this(left, operator, right, null);
    }

    /** Whether it compares cells and literals as they are, and computes nothing. */
    public boolean isPlain() {
      return within == null && !left.isComputed() && !right.isComputed();
    }

    /** The same condition with its operands exchanged. */
    public Compare flipped() {
      return new Compare(/* left= */ right, operator.flipped(), /* right= */ left, within);
    }

    @Override
    public Compare oriented() {
      return left.reads(Side.S) || (left.reads(Side.T) && !right.reads(Side.S)) ? this : flipped();
    }

    @Override
    public boolean reads(Side side) {
      return left.reads(side) || right.reads(side);
    }

    @Override
    public Compare negated() {
      return new Compare(left, operator.negated(), right, within);
    }

    @Override
    public Compare swapped() {
      return moved(Side.T, Side.S);
    }

    @Override
    public Compare moved(Side forS, Side forT) {
      return new Compare(left.moved(forS, forT), operator, right.moved(forS, forT), within);
    }

    @Override
    public List<Operand> operands() {
      return List.of(left, right);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Compare that
          && operator == that.operator
          && left.equals(that.left)
          && right.equals(that.right)
          && Objects.equals(within, that.within);
    }

    @Override
    public int hashCode() {
      return (31 * left.hashCode() + operator.symbol().hashCode()) * 31 + right.hashCode();
    }

    @Override
    public String toString() {
      return RuleText.of(this);
    }
  }

  /** {@code is null}, or {@code is not null}. */
  record IsNull(Operand operand, boolean isNegated) implements Predicate {
    @Override
    public IsNull negated() {
      return new IsNull(operand, !isNegated);
    }

    @Override
    public IsNull moved(Side forS, Side forT) {
      return new IsNull(operand.moved(forS, forT), isNegated);
    }

    @Override
    public List<Operand> operands() {
      return List.of(operand);
    }

    @Override
    public String toString() {
      return RuleText.of(this);
    }
  }

  /** {@code in}, which is {@code ==} with any of one or more literals, or {@code not in}. */
  record In(Operand operand, List<Operand> values, boolean isNegated) implements Predicate {
    public In {
      values = List.copyOf(values);
    }

    /** The same condition, with one comparison for each value. */
    public Predicate asComparisons() {
      Predicate any =
          any(values.stream().map(value -> new Compare(operand, Operator.EQ, value)).toList());
      return isNegated ? any.negated() : any;
    }

    @Override
    public In negated() {
      return new In(operand, values, !isNegated);
    }

    @Override
    public In moved(Side forS, Side forT) {
      return new In(operand.moved(forS, forT), values, isNegated);
    }

    @Override
    public List<Operand> operands() {
      return List.of(operand);
    }

    @Override
    public String toString() {
      return RuleText.of(this);
    }
  }

  /** {@code matches}, or {@code not matches}. */
  record Matches(Operand operand, TextPattern pattern, boolean isNegated) implements Predicate {
    @Override
    public Matches negated() {
      return new Matches(operand, pattern, !isNegated);
    }

    @Override
    public Matches moved(Side forS, Side forT) {
      return new Matches(operand.moved(forS, forT), pattern, isNegated);
    }

    @Override
    public List<Operand> operands() {
      return List.of(operand);
    }

    @Override
    public String toString() {
      return RuleText.of(this);
    }
  }

  /** Two or more predicates, none of them a junction of the same sort. */
  sealed interface Junction extends Predicate {
    List<Predicate> parts();

    @Override
    default List<Operand> operands() {
      List<Operand> operands = new ArrayList<>();
      for (Predicate part : parts()) {
        operands.addAll(part.operands());
      }
      return operands;
    }
  }

  /** True where all its parts are. */
  record All(List<Predicate> parts) implements Junction {
    public All {
      parts = flat(parts, All.class);
    }

    @Override
    public Any negated() {
      return new Any(eachNegated(parts));
    }

    @Override
    public All moved(Side forS, Side forT) {
      return new All(eachMoved(parts, forS, forT));
    }

    @Override
    public String toString() {
      return RuleText.of(this);
    }
  }

  /** True where any of its parts is. */
  record Any(List<Predicate> parts) implements Junction {
    public Any {
      parts = flat(parts, Any.class);
    }

    @Override
    public All negated() {
      return new All(eachNegated(parts));
    }

    @Override
    public Any moved(Side forS, Side forT) {
      return new Any(eachMoved(parts, forS, forT));
    }

    @Override
    public String toString() {
      return RuleText.of(this);
    }
  }

  /** The predicates, with each junction of the given sort replaced by its parts. */
  static List<Predicate> flat(List<? extends Predicate> parts, Class<? extends Junction> sort) {
    List<Predicate> flat = new ArrayList<>();
    for (Predicate part : parts) {
      if (sort.isInstance(part)) {
        flat.addAll(sort.cast(part).parts());
      } else {
        flat.add(part);
      }
    }
    return List.copyOf(flat);
  }

  private static List<Predicate> eachNegated(List<Predicate> parts) {
    return parts.stream().map(Predicate::negated).toList();
  }

  private static List<Predicate> eachMoved(List<Predicate> parts, Side forS, Side forT) {
    return parts.stream().map(part -> part.moved(forS, forT)).toList();
  }
}
