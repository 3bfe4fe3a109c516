package org.rapidash.verify.range;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Operator;
import org.rapidash.table.Codes;
import org.rapidash.table.Encoding;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.range.Query.Condition;

/** A plan's links as range searches: the dimensions in which each side is stored, and searched. */
final class Geometry {
  /** The paper's L1 and L2. Links that read the same codes share a dimension. */
  final List<Codes> sDimensions = new ArrayList<>();

  final List<Codes> tDimensions = new ArrayList<>();

  /** What a stored s must satisfy against a new t. */
  final List<Condition> forward = new ArrayList<>();

  /** What a stored t must satisfy against a new s. */
  final List<Condition> inverted = new ArrayList<>();

  /** Whether the searches find only one of (s, t) and (t, s), where both are violations. */
  final boolean halved;

  /** Whether both sides store the same points, so that one index serves both searches. */
  final boolean sharesIndex;

  Geometry(Plan plan) {
    List<Link> links = plan.links();
    halved = !links.isEmpty() && isSymmetric(plan);
    for (int i = 0; i < links.size(); i++) {
      Encoding codes = plan.encoding(links.get(i));
      Operator operator = halved && i == 0 ? Operator.LT : links.get(i).operator();
      forward.add(new Condition(dimension(sDimensions, codes.s()), operator, codes.t()));
      inverted.add(new Condition(dimension(tDimensions, codes.t()), operator.flipped(), codes.s()));
    }
    sharesIndex = plan.isMirrored() && sDimensions.equals(tDimensions);
  }

  /** Whether swapping s and t leaves the rule as it is, which the halving needs. */
  private static boolean isSymmetric(Plan plan) {
    return plan.isMirrored()
        && plan.linksAreOneColumn()
        && plan.links().stream().noneMatch(Link::isInequality);
  }

  private static int dimension(List<Codes> dimensions, Codes codes) {
    if (!dimensions.contains(codes)) {
      dimensions.add(codes);
    }
    return dimensions.indexOf(codes);
  }
}
