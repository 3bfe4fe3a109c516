package org.rapidash.constraint.implication;

import static org.rapidash.constraint.implication.Propagator.literal;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Outcomes;

/** The variables of a {@link Propagator}, and the laws: nogoods that hold on any table. */
final class Variables {
  /** A comparison's variable, over its {@link Outcomes}, seen from one of its operands. */
  record Edge(int variable, boolean flipped) {
    int in(int outcomes) {
      return literal(variable, flipped ? Outcomes.flipped(outcomes) : outcomes);
    }
  }

  private final List<Integer> domains = new ArrayList<>();
  private final List<int[]> laws = new ArrayList<>();

  /** A new variable that can take these values. */
  int add(int domain) {
    domains.add(domain);
    return domains.size() - 1;
  }

  void forbid(int... literals) {
    laws.add(literals);
  }

  /** Wherever the first literal is true, so is the second. */
  void implies(int premise, int conclusion) {
    forbid(premise, Propagator.complement(conclusion));
  }

  int[] domains() {
    return domains.stream().mapToInt(Integer::intValue).toArray();
  }

  List<int[]> laws() {
    return laws;
  }
}
