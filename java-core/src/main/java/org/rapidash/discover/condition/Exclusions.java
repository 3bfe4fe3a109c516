package org.rapidash.discover.condition;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;

/** Finds three or more indicators, columns of 0 and 1, of which a row has at most one. */
final class Exclusions {
  /** A member must be missing from so many rows of the others. */
  private static final double FEWEST_FOR_MEMBER = 6;

  private final Requirement requirement;
  private final List<Feature> members = new ArrayList<>();
  private final boolean[] taken;
  private int takenRows;

  private Exclusions(Requirement requirement) {
    this.requirement = requirement;
    taken = new boolean[requirement.rows()];
  }

  static List<Proposal> find(List<Feature> features, Requirement requirement) {
    List<Feature> left =
        new ArrayList<>(features.stream().filter(Exclusions::isIndicator).toList());
    List<Proposal> proposals = new ArrayList<>();
    while (left.size() > 2) {
      // The indicators of one category stand together, so each set grows to the right.
      Exclusions set = new Exclusions(requirement);
      left.forEach(set::offer);
      List<Feature> sure = set.members.stream().filter(set::isSure).toList();
      double expected = sure.stream().mapToDouble(set::expected).sum() / 2;
      if (sure.size() > 2 && expected >= requirement.fewest()) {
        proposals.add(
            requirement.propose(atMostOne(sure), Proposal.Form.EXCLUSION, set.takenRows, expected));
        left.removeAll(sure);
      } else {
        left.remove(0);
      }
    }
    return proposals;
  }

  private static boolean isIndicator(Feature feature) {
    return feature.isNumber()
        && feature.size() == 2
        && feature.numbers()[0] == 0
        && feature.numbers()[1] == 1;
  }

  private void offer(Feature indicator) {
    int[] codes = indicator.codes();
    int shared = 0;
    for (int row = 0; row < codes.length; row++) {
      shared += codes[row] == 1 && taken[row] ? 1 : 0;
    }
    if (requirement.tolerates(shared, (double) indicator.count(1) * takenRows / codes.length)) {
      members.add(indicator);
      takenRows += indicator.count(1) - shared;
      for (int row = 0; row < codes.length; row++) {
        taken[row] |= codes[row] == 1;
      }
    }
  }

  private double expected(Feature member) {
    return (double) member.count(1) * (takenRows - member.count(1)) / taken.length;
  }

  private boolean isSure(Feature member) {
    return expected(member) >= FEWEST_FOR_MEMBER;
  }

  private static Constraint atMostOne(List<Feature> indicators) {
    Operand sum = indicators.get(0).cell();
    for (Feature indicator : indicators.subList(1, indicators.size())) {
      sum = new Operand.Arithmetic(sum, Operation.ADD, indicator.cell());
    }
    return Constraint.stating(Statements.compare(sum, Operator.LE, BigDecimal.ONE));
  }
}
