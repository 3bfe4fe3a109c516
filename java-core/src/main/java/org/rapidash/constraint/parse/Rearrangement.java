package org.rapidash.constraint.parse;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.Side;
import org.rapidash.support.Failure;

/**
 * Parts the two rows, so that each comparison has an expression of one on its left and of the other
 * on its right. That is what lets a kernel sort or hash them, and not try all pairs.
 *
 * <p>A comparison is taken as a sum of terms set against zero. A term on one row stays whole, so
 * that a difference of times is still a duration. {@code abs(d) < c} is {@code d < c and -d < c}.
 */
final class Rearrangement {
  private record Term(Operand operand, boolean added) {}

  private final Constraint written;
  private final List<Predicate> parted = new ArrayList<>();

  /** The predicate that is being parted, for errors. */
  private Predicate current;

  private Rearrangement(Constraint written) {
    this.written = written;
  }

  static Constraint of(Predicate condition) {
    Rearrangement rearrangement = new Rearrangement(new Constraint(List.of(condition)));
    for (Predicate predicate : rearrangement.written.predicates()) {
      rearrangement.part(predicate);
    }
    return new Constraint(rearrangement.parted);
  }

  private void part(Predicate predicate) {
    current = predicate;
    if (!predicate.crossesRows()) {
      add(predicate);
    } else if (predicate instanceof Compare comparison) {
      part(comparison);
    } else if (predicate instanceof Predicate.Any) {
      throw refusal("an 'or' cannot join tests on two rows. Write two rules, one for each case.");
    } else {
      throw refusal(
          "only a comparison can read both rows. Test s and t apart, or compare them with ==, !=,"
              + " <, <=, > or >=.");
    }
  }

  private void part(Compare comparison) {
    Operand left = comparison.left();
    Operand right = comparison.right();
    Operator operator = comparison.operator();
    Operand within = comparison.within();
    if (within != null) {
      Operand difference = new Operand.Arithmetic(left, Operation.SUBTRACT, right);
      Operand distance = Operand.Call.of(Function.ABS, difference);
      Operand reverse = Operand.Call.of(Function.NEGATE, difference);
      part(
          switch (operator) {
            case EQ -> new Compare(distance, Operator.LE, within);
            case NE -> new Compare(distance, Operator.GT, within);
            case LE, GT -> new Compare(difference, operator, within);
            case GE, LT -> new Compare(reverse, operator.flipped(), within);
          });
    } else if (!isMixed(left) && !isMixed(right)) {
      add(comparison);
    } else if (!isMixed(left)) {
      part(comparison.flipped());
    } else {
      List<Term> terms = new ArrayList<>();
      collect(left, true, terms);
      collect(right, false, terms);
      solve(terms, operator);
    }
  }

  private static boolean isMixed(Operand operand) {
    return operand.reads(Side.S) && operand.reads(Side.T);
  }

  /** Leaves terms that each read one row or none, or are the {@code abs} of a mixed operand. */
  private void collect(Operand operand, boolean added, List<Term> terms) {
    if (!isMixed(operand) || is(operand, Function.ABS)) {
      if (!operand.equals(Operand.Numeral.of(0))) {
        terms.add(new Term(operand, added));
      }
    } else if (operand instanceof Operand.Arithmetic sum && sum.operation().isSum()) {
      collect(sum.left(), added, terms);
      collect(sum.right(), added == (sum.operation() == Operation.ADD), terms);
    } else if (is(operand, Function.NEGATE)) {
      collect(operand.inputs().get(0), !added, terms);
    } else {
      throw refusal(
          "only +, - and abs may mix the two rows, since anything else would mean trying all pairs."
              + " Put what is computed from s on one side, and from t on the other, as in s.price"
              + " > 2 * t.price.");
    }
  }

  private static boolean is(Operand operand, Function function) {
    return operand instanceof Operand.Call call && call.function() == function;
  }

  /** Adds what it takes for the sum of the terms to compare with zero in this way. */
  private void solve(List<Term> terms, Operator operator) {
    for (int i = 0; i < terms.size(); i++) {
      Term term = terms.get(i);
      if (!isMixed(term.operand())) {
        continue;
      }
      Operator bound = term.added() ? operator : operator.flipped();
      if (bound != Operator.LT && bound != Operator.LE) {
        throw refusal(
            "a distance between two rows can only be bounded from above: anything else is an 'or'"
                + " across the rows. Write two rules, one with s.x - t.x and one with t.x - s.x. If"
                + " the rest treats s and t alike, the first alone finds each such pair once.");
      }
      for (boolean added : new boolean[] {term.added(), !term.added()}) {
        List<Term> opened = new ArrayList<>(terms.subList(0, i));
        collect(term.operand().inputs().get(0), added, opened);
        opened.addAll(terms.subList(i + 1, terms.size()));
        solve(opened, operator);
      }
      return;
    }
    separate(terms, operator);
  }

  /** The left side gets the row of the first cell that is added. Constants go to the right. */
  private void separate(List<Term> terms, Operator operator) {
    for (Term lead : terms) {
      if (lead.added() && !lead.operand().isConstant()) {
        Side row = lead.operand().reads(Side.S) ? Side.S : Side.T;
        List<Term> left = terms.stream().filter(term -> term.operand().reads(row)).toList();
        List<Term> right = terms.stream().filter(term -> !term.operand().reads(row)).toList();
        add(new Compare(sum(left), operator, sum(opposite(right))));
        return;
      }
    }
    separate(opposite(terms), operator.flipped());
  }

  private static List<Term> opposite(List<Term> terms) {
    return terms.stream().map(term -> new Term(term.operand(), !term.added())).toList();
  }

  /** Starts with a term that is added, since a time has no negative. */
  private static Operand sum(List<Term> terms) {
    List<Term> rest = new ArrayList<>(terms);
    Term first = rest.stream().filter(Term::added).findFirst().orElse(rest.get(0));
    rest.remove(first);
    Operand sum =
        first.added() ? first.operand() : Operand.Call.of(Function.NEGATE, first.operand());
    for (Term term : rest) {
      Operation operation = term.added() ? Operation.ADD : Operation.SUBTRACT;
      sum = new Operand.Arithmetic(sum, operation, term.operand());
    }
    return sum;
  }

  private void add(Predicate predicate) {
    parted.add(predicate);
    Constraint.requireFewPredicates(parted.size());
  }

  private Failure refusal(String message) {
    return RuleErrors.at(written, current, message);
  }
}
