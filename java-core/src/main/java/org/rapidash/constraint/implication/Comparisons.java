package org.rapidash.constraint.implication;

import static org.rapidash.constraint.Outcomes.ANY;
import static org.rapidash.constraint.Outcomes.EQUAL;
import static org.rapidash.constraint.Outcomes.GREATER;
import static org.rapidash.constraint.Outcomes.LESS;
import static org.rapidash.constraint.Outcomes.UNEQUAL;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.implication.Variables.Edge;

/** The plain comparisons, of cells and literals. They are exact, and so transitive. */
final class Comparisons {
  /**
   * Triangles grow with the cube of the columns. Leaving some out can only keep a rule too many.
   */
  private static final int MAX_TRIANGLES = 20_000;

  /**
   * In a longer list each value is set against the next alone, which chains where they are ordered.
   */
  private static final int MAX_LITERALS_IN_ALL_PAIRS = 32;

  /** An operand, and the variable of its comparison with each other node. */
  private record Node(int id, Operand operand, NavigableMap<Integer, Integer> comparisons) {
    boolean isCell() {
      return operand instanceof Operand.Cell;
    }

    BigDecimal number() {
      return operand instanceof Operand.Numeral numeral ? numeral.value() : BigDecimal.ZERO;
    }
  }

  private final Variables variables;
  private final Presences presences;
  private final Map<Operand, Node> byOperand = new HashMap<>();
  private final List<Node> nodes = new ArrayList<>();
  private int triangles;

  Comparisons(Variables variables, Presences presences) {
    this.variables = variables;
    this.presences = presences;
  }

  Edge edge(Operand left, Operand right) {
    return edge(node(left), node(right));
  }

  boolean knows(Operand left, Operand right) {
    Node from = byOperand.get(left);
    Node to = byOperand.get(right);
    return from != null && to != null && from.comparisons().containsKey(to.id());
  }

  /**
   * Adds transitivity for three cells that are all compared, and for a cell and two literals. Call
   * it once, after the last rule.
   */
  void addLaws(Runnable checkCancelled) {
    for (Node corner : nodes) {
      if (corner.isCell()) {
        closeCells(corner, checkCancelled);
        closeLiterals(corner);
      }
    }
  }

  private void closeCells(Node corner, Runnable checkCancelled) {
    for (int id : corner.comparisons().tailMap(corner.id(), false).keySet()) {
      checkCancelled.run();
      Node second = nodes.get(id);
      if (!second.isCell()) {
        continue;
      }
      for (int next : corner.comparisons().tailMap(id, false).keySet()) {
        if (triangles == MAX_TRIANGLES) {
          return;
        }
        Node third = nodes.get(next);
        if (third.isCell() && second.comparisons().containsKey(next)) {
          close(edge(corner, second), edge(second, third), edge(third, corner));
        }
      }
    }
  }

  private void closeLiterals(Node corner) {
    List<Node> literals =
        corner.comparisons().keySet().stream()
            .map(nodes::get)
            .filter(node -> !node.isCell())
            .sorted(Comparator.comparing(Node::number))
            .toList();
    int reach = literals.size() <= MAX_LITERALS_IN_ALL_PAIRS ? literals.size() : 1;
    for (int i = 0; i < literals.size(); i++) {
      for (int j = i + 1; j <= i + reach && j < literals.size() && triangles < MAX_TRIANGLES; j++) {
        Node second = literals.get(i);
        Node third = literals.get(j);
        // Not shared between cells: each column may order or round the two in its own way.
        int opposite = variables.add(ConstantOrder.outcomes(second.operand(), third.operand()));
        close(edge(corner, second), new Edge(opposite, false), edge(third, corner));
      }
    }
  }

  private void close(Edge... cycle) {
    triangles++;
    for (int i = 0; i < 3; i++) {
      Edge strict = cycle[i];
      Edge next = cycle[(i + 1) % 3];
      Edge last = cycle[(i + 2) % 3];
      variables.forbid(strict.in(LESS), next.in(LESS | EQUAL), last.in(LESS | EQUAL));
      variables.forbid(strict.in(GREATER), next.in(GREATER | EQUAL), last.in(GREATER | EQUAL));
      variables.forbid(strict.in(UNEQUAL), next.in(EQUAL), last.in(EQUAL));
    }
  }

  private Node node(Operand operand) {
    Node node = byOperand.get(operand);
    if (node == null) {
      node = new Node(nodes.size(), operand, new TreeMap<>());
      nodes.add(node);
      byOperand.put(operand, node);
    }
    return node;
  }

  private Edge edge(Node from, Node to) {
    Integer variable = from.comparisons().get(to.id());
    if (variable == null) {
      boolean positions =
          Presences.isPosition(from.operand()) && Presences.isPosition(to.operand());
      int outcomes = from.id() == to.id() ? EQUAL : positions ? UNEQUAL : ANY;
      variable = presences.test(outcomes, List.of(from.operand(), to.operand()));
      from.comparisons().put(to.id(), variable);
      to.comparisons().put(from.id(), variable);
    }
    return new Edge(variable, from.id() > to.id());
  }
}
