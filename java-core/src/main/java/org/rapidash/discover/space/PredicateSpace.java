package org.rapidash.discover.space;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.constraint.implication.Satisfiability;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/** The comparisons of one search. Twins that differ stand next to each other. */
public final class PredicateSpace {
  private final List<Comparison> comparisons = new ArrayList<>();
  private final List<ColumnPair> crossed;
  private final boolean hasPositions;

  /** A comparison for each column, and four for each crossed pair. */
  public PredicateSpace(SearchColumns columns, List<ColumnPair> crossed) {
    this.crossed = crossed;
    hasPositions = columns.names().contains(Operand.ROW_POSITION);
    for (String name : columns.names()) {
      add(Side.S, name, Side.T, name, columns.isOrdered(name), 0);
    }
    for (ColumnPair pair : crossed) {
      add(Side.S, pair.first(), Side.T, pair.second(), pair.ordered(), 1);
      add(Side.S, pair.second(), Side.T, pair.first(), pair.ordered(), -1);
      add(Side.S, pair.first(), Side.S, pair.second(), pair.ordered(), 1);
      add(Side.T, pair.first(), Side.T, pair.second(), pair.ordered(), -1);
    }
  }

  private void add(Side side, String left, Side other, String right, boolean ordered, int toTwin) {
    comparisons.add(
        new Comparison(
            new Operand.Cell(side, left),
            new Operand.Cell(other, right),
            ordered,
            comparisons.size() + toTwin));
  }

  public int size() {
    return comparisons.size();
  }

  public Comparison get(int number) {
    return comparisons.get(number);
  }

  /** The words in a bit set of atoms. */
  public int words() {
    return Bitmap.words(Candidate.SLOTS * size());
  }

  /** The bit set of all atoms. */
  public long[] allAtoms() {
    long[] atoms = new long[words()];
    for (int c = 0; c < size(); c++) {
      addAtoms(atoms, c, get(c).outcomes());
    }
    return atoms;
  }

  public static void addAtoms(long[] atoms, int comparison, int outcomes) {
    int first = Candidate.SLOTS * comparison;
    atoms[first >>> 6] |= (long) outcomes << first;
  }

  /** The mask of one comparison's atoms in the bit set that starts at {@code offset}. */
  public static int atomsOf(long[] atoms, int offset, int comparison) {
    int first = Candidate.SLOTS * comparison;
    return (int) (atoms[offset + (first >>> 6)] >>> first) & ((1 << Candidate.SLOTS) - 1);
  }

  public int swapped(int atom) {
    Comparison comparison = get(atom / Candidate.SLOTS);
    return Candidate.SLOTS * comparison.twin() + comparison.swapped(atom % Candidate.SLOTS);
  }

  public Candidate swapped(Candidate candidate) {
    int[] atoms = candidate.atoms();
    for (int i = 0; i < atoms.length; i++) {
      atoms[i] = swapped(atoms[i]);
    }
    return Candidate.of(atoms, atoms.length);
  }

  /** The one of a candidate and its swapped form that the search goes by. */
  public Candidate canonical(Candidate candidate) {
    Candidate swapped = swapped(candidate);
    return candidate.compareTo(swapped) <= 0 ? candidate : swapped;
  }

  /** Whether a predicate is an equality between the two rows. */
  public boolean groups(Candidate candidate, int index) {
    Comparison comparison = get(candidate.comparison(index));
    int forbidden = candidate.forbidden(index);
    return forbidden != 0 && comparison.isLink() && comparison.operator(forbidden) == Operator.EQ;
  }

  /** The candidate's equalities between the two rows. */
  public Candidate grouping(Candidate candidate) {
    Candidate equalities = candidate;
    for (int i = candidate.size() - 1; i >= 0; i--) {
      equalities = groups(candidate, i) ? equalities : equalities.without(i);
    }
    return equalities;
  }

  public List<Operands> operands(Candidate candidate, Relation table, Execution execution) {
    List<Operands> operands = new ArrayList<>();
    for (int i = 0; i < candidate.size(); i++) {
      operands.add(get(candidate.comparison(i)).operands(table, execution));
    }
    return operands;
  }

  /** The rule, with its equalities first, as people write it. */
  public Constraint rule(Candidate candidate) {
    List<Predicate> predicates = new ArrayList<>();
    int equalities = 0;
    for (int i = 0; i < candidate.size(); i++) {
      Comparison comparison = get(candidate.comparison(i));
      if (candidate.forbidden(i) == 0) {
        predicates.add(new Predicate.IsNull(comparison.left(), /* isNegated= */ true));
        predicates.add(new Predicate.IsNull(comparison.right(), /* isNegated= */ true));
      } else {
        int place = groups(candidate, i) ? equalities++ : predicates.size();
        predicates.add(place, comparison.predicate(candidate.forbidden(i)));
      }
    }
    return new Constraint(predicates);
  }

  /** Whether some table breaks the rule. */
  public boolean canBeViolated(Constraint rule) {
    if (crossed.isEmpty() && !hasPositions) {
      return true;
    }
    List<Predicate> predicates = new ArrayList<>(rule.predicates());
    predicates.add(
        new Predicate.Compare(
            new Operand.Cell(Side.S, Operand.ROW_POSITION),
            Operator.NE,
            new Operand.Cell(Side.T, Operand.ROW_POSITION)));
    return Satisfiability.canBeViolated(predicates);
  }
}
