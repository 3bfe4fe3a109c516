package org.rapidash.constraint.implication;

import static org.rapidash.constraint.Outcomes.ANY;
import static org.rapidash.constraint.Outcomes.EQUAL;
import static org.rapidash.constraint.Outcomes.GREATER;
import static org.rapidash.constraint.Outcomes.LESS;
import static org.rapidash.constraint.Outcomes.MISSING;
import static org.rapidash.constraint.Outcomes.UNEQUAL;
import static org.rapidash.constraint.implication.Propagator.literal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Outcomes;
import org.rapidash.constraint.Predicate;

/**
 * Turns predicates into the literals of a {@link Propagator}.
 *
 * <p>Each comparison is a variable over its {@link Outcomes}. Each operand has one more, which says
 * whether it is missing. What ties these variables together on any table is stated as further
 * nogoods, the laws.
 */
final class Comparisons {
  /**
   * Triangles grow with the cube of the columns. Leaving some out can only keep a rule too many.
   */
  private static final int MAX_TRIANGLES = 20_000;

  /** The one value, besides missing, of an operand's own variable. */
  private static final int PRESENT = EQUAL;

  /** An operand, its own variable, and the variable of its comparison with each other node. */
  private record Node(
      int id, Operand operand, int presence, NavigableMap<Integer, Integer> comparisons) {
    boolean isCell() {
      return operand instanceof Operand.Cell;
    }
  }

  /** A comparison's variable, seen from one of its operands. */
  private record Edge(int variable, boolean flipped) {
    int in(int outcomes) {
      return literal(variable, flipped ? Outcomes.flipped(outcomes) : outcomes);
    }
  }

  private final NullMode nulls;
  private final Map<Operand, Node> byOperand = new HashMap<>();
  private final List<Node> nodes = new ArrayList<>();
  private final List<Integer> domains = new ArrayList<>();
  private final List<int[]> laws = new ArrayList<>();
  private int triangles;

  Comparisons(NullMode nulls) {
    this.nulls = nulls;
  }

  int[] literals(Constraint rule) {
    int[] literals = new int[rule.predicates().size()];
    for (int i = 0; i < literals.length; i++) {
      Predicate predicate = rule.predicates().get(i);
      if (predicate instanceof Predicate.IsNull test) {
        literals[i] =
            literal(node(test.operand()).presence(), test.isNegated() ? PRESENT : MISSING);
      } else {
        Predicate.Compare c = (Predicate.Compare) predicate;
        literals[i] = edge(node(c.left()), node(c.right())).in(Outcomes.of(c.operator()));
      }
    }
    return literals;
  }

  /** Whether an earlier rule makes this predicate's comparison, or reads the cell that it tests. */
  boolean knows(Predicate predicate) {
    Node left = byOperand.get(predicate.operands().get(0));
    if (left == null || predicate instanceof Predicate.IsNull) {
      return left != null;
    }
    Node right = byOperand.get(predicate.operands().get(1));
    return right != null && left.comparisons().containsKey(right.id());
  }

  /** The values that each variable can take. Call it after {@link #laws}, which adds some. */
  int[] domains() {
    return domains.stream().mapToInt(Integer::intValue).toArray();
  }

  /** The nogoods that hold on any table. Call it once, after the last rule. */
  List<int[]> laws(Runnable checkCancelled) {
    for (Node corner : nodes) {
      if (!corner.isCell()) {
        continue;
      }
      for (int second : corner.comparisons().keySet()) {
        checkCancelled.run();
        for (int third : corner.comparisons().tailMap(second, false).keySet()) {
          if (triangles == MAX_TRIANGLES) {
            return laws;
          }
          closeTriangle(corner, nodes.get(second), nodes.get(third));
        }
      }
    }
    return laws;
  }

  /** Adds transitivity for three cells that are all compared, or for a cell and two constants. */
  private void closeTriangle(Node corner, Node second, Node third) {
    Edge opposite;
    if (!second.isCell() && !third.isCell()) {
      // Not shared between cells: each column may order two strings in its own way.
      int outcomes = Satisfiability.possibleOutcomes(second.operand(), third.operand());
      opposite = new Edge(variable(outcomes), false);
    } else if (second.isCell()
        && third.isCell()
        && corner.id() < second.id()
        && second.comparisons().containsKey(third.id())) {
      opposite = edge(second, third);
    } else {
      return;
    }
    triangles++;
    Edge[] cycle = {edge(corner, second), opposite, edge(third, corner)};
    for (int i = 0; i < 3; i++) {
      Edge strict = cycle[i];
      Edge next = cycle[(i + 1) % 3];
      Edge last = cycle[(i + 2) % 3];
      forbid(strict.in(LESS), next.in(LESS | EQUAL), last.in(LESS | EQUAL));
      forbid(strict.in(GREATER), next.in(GREATER | EQUAL), last.in(GREATER | EQUAL));
      forbid(strict.in(UNEQUAL), next.in(EQUAL), last.in(EQUAL));
    }
  }

  private Node node(Operand operand) {
    Node node = byOperand.get(operand);
    if (node == null) {
      int presence = variable(canBeMissing(operand) ? PRESENT | MISSING : PRESENT);
      node = new Node(nodes.size(), operand, presence, new TreeMap<>());
      nodes.add(node);
      byOperand.put(operand, node);
    }
    return node;
  }

  private Edge edge(Node from, Node to) {
    Integer variable = from.comparisons().get(to.id());
    if (variable == null) {
      variable = comparison(from, to);
      from.comparisons().put(to.id(), variable);
      to.comparisons().put(from.id(), variable);
    }
    return new Edge(variable, from.id() > to.id());
  }

  private int comparison(Node first, Node second) {
    boolean positions = isPosition(first.operand()) && isPosition(second.operand());
    int outcomes = first.id() == second.id() ? EQUAL : positions ? UNEQUAL : ANY;
    if (nulls == NullMode.VALUE
        || !(canBeMissing(first.operand()) || canBeMissing(second.operand()))) {
      return variable(outcomes);
    }
    int variable = variable(outcomes | MISSING);
    forbid(literal(variable, ANY), literal(first.presence(), MISSING));
    forbid(literal(variable, ANY), literal(second.presence(), MISSING));
    forbid(
        literal(variable, MISSING),
        literal(first.presence(), PRESENT),
        literal(second.presence(), PRESENT));
    return variable;
  }

  private boolean canBeMissing(Operand operand) {
    return operand instanceof Operand.Cell cell && !isPosition(cell);
  }

  private static boolean isPosition(Operand operand) {
    return operand instanceof Operand.Cell cell && cell.column().equals(Operand.ROW_POSITION);
  }

  private int variable(int domain) {
    domains.add(domain);
    return domains.size() - 1;
  }

  private void forbid(int... literals) {
    laws.add(literals);
  }
}
