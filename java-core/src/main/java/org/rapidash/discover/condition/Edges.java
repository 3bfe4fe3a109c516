package org.rapidash.discover.condition;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Crowding;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.RoundNumbers;
import org.rapidash.support.IntList;

/**
 * Finds where along a quantity the classes of a facet begin and end.
 *
 * <p>Every class ends somewhere. An end is a law only if it is sharp: the class must be about as
 * common just inside it as further in, so that many rows are missing just outside.
 */
final class Edges {
  private static final int MOST_BANDS = 6;

  /** The members of a class that show how common it is at its edge. */
  private static final int EDGE_MEMBERS = 12;

  /** Outside the edge, a stretch of so many times their rows is examined. */
  private static final int OUTSIDE_STRETCHES = 3;

  /** The members that must be missing from that stretch. A perfect edge gives 36. */
  private static final double MISSING_MEMBERS = 20;

  /** The true edge may lie so many members' spacing beyond the last one seen. */
  private static final int SLACK_MEMBERS = 4;

  private static final double ROUND_BY_LUCK = 0.1;

  private record Edge(Predicate inside, int outsideRows) {}

  private final Facet facet;
  private final Feature quantity;
  private final Requirement requirement;

  /** The classes and codes of the rows that have both, in the order of the quantity. */
  private final byte[] classes;

  private final int[] codes;
  private final int[] sizes;
  private int changes;

  private Edges(Facet facet, Feature quantity, Requirement requirement) {
    this.facet = facet;
    this.quantity = quantity;
    this.requirement = requirement;
    int[] sorted = quantity.sortedRows();
    byte[] allClasses = new byte[sorted.length];
    int[] allCodes = new int[sorted.length];
    sizes = new int[facet.size()];
    int size = 0;
    for (int row : sorted) {
      byte own = facet.classes[row];
      if (own != Facet.NONE) {
        changes += size > 0 && own != allClasses[size - 1] ? 1 : 0;
        sizes[own]++;
        allClasses[size] = own;
        allCodes[size++] = quantity.codes()[row];
      }
    }
    classes = Arrays.copyOf(allClasses, size);
    codes = Arrays.copyOf(allCodes, size);
  }

  static List<Proposal> find(Facet facet, Feature quantity, Requirement requirement) {
    Edges search = new Edges(facet, quantity, requirement);
    List<Proposal> bands = search.bands();
    return bands.isEmpty() ? search.edges() : bands;
  }

  /** Rules for classes that each have a range of the quantity to themselves. */
  private List<Proposal> bands() {
    int rows = classes.length;
    if (facet.isGap || changes >= MOST_BANDS + 2 * requirement.tolerated() * rows) {
      return List.of();
    }
    List<Integer> order = byMedian();
    if (order.size() < 2 || order.size() > MOST_BANDS || quantity.size() <= 2 * order.size()) {
      return List.of();
    }
    List<Proposal> bands = new ArrayList<>();
    double allExpected = 0;
    IntList exceptions = new IntList();
    for (int i = 0, from = 0, to; i < order.size(); i++, from = to) {
      int own = order.get(i);
      to = i + 1 < order.size() ? bestCut(order.subList(0, i + 1)) : rows;
      Optional<Predicate> conclusion = facet.test(List.of(own));
      Optional<Predicate> range = to <= from ? Optional.empty() : range(from, to);
      // One value against all others, such as zero, is a plain condition.
      if (range.isEmpty()
          || conclusion.isEmpty()
          || !facet.isDefinite(own)
          || (order.size() == 2 && codes[from] == codes[to - 1])) {
        return List.of();
      }
      double expected = (to - from) * (1 - (double) sizes[own] / rows);
      allExpected += expected;
      IntStream.range(from, to)
          .filter(at -> classes[at] != own)
          .forEach(at -> exceptions.add(codes[at]));
      Constraint rule = Statements.ifThen(range.get(), conclusion.get());
      Proposal band = requirement.propose(rule, Proposal.Form.BAND, to - from, expected);
      bands.add(band.toleratingAtLeast(requirement.tolerated() * band.support()));
    }
    return allExpected >= 1.5 * requirement.fewest()
            && exceptions.size() <= Math.min(0.1 * allExpected, requirement.tolerated() * rows)
            && !Crowding.along(quantity, IntStream.of(exceptions.toArray()))
        ? bands
        : List.of();
  }

  private List<Integer> byMedian() {
    int[] seen = new int[sizes.length];
    List<Integer> order = new ArrayList<>();
    for (byte own : classes) {
      // A class with next to no rows is a slip, and counts among the exceptions.
      if (++seen[own] == (sizes[own] + 1) / 2 && sizes[own] > 2) {
        order.add((int) own);
      }
    }
    return order;
  }

  /** The place between two values that best parts these classes, below it, from the others. */
  private int bestCut(List<Integer> lower) {
    int best = 0;
    int bestGain = 0;
    for (int at = 1, gain = 0; at < classes.length; at++) {
      gain += lower.contains((int) classes[at - 1]) ? 1 : -1;
      if (codes[at] != codes[at - 1] && gain > bestGain) {
        best = at;
        bestGain = gain;
      }
    }
    return best;
  }

  private Optional<Predicate> range(int from, int to) {
    if (codes[from] == codes[to - 1]) {
      return Statements.oneOf(quantity, List.of(codes[from]));
    }
    List<Optional<Predicate>> limits = new ArrayList<>();
    if (from > 0) {
      limits.add(above(codes[from - 1], codes[from]));
    }
    if (to < codes.length) {
      limits.add(above(codes[to - 1], codes[to]).map(Predicate::negated));
    }
    return limits.isEmpty() || limits.contains(Optional.<Predicate>empty())
        ? Optional.empty()
        : Optional.of(Predicate.all(limits.stream().map(Optional::orElseThrow).toList()));
  }

  /** A test that one value fails and a higher one passes, by the roundest number between them. */
  private Optional<Predicate> above(int lowCode, int highCode) {
    double low = quantity.numbers()[lowCode];
    double high = quantity.numbers()[highCode];
    if (quantity.isNumber() && Double.isFinite(high - low)) {
      BigDecimal round = RoundNumbers.simplest(low, high);
      int ownDigits = RoundNumbers.digits(RoundNumbers.simplest(high, high));
      boolean startsAtHigh =
          quantity.precision().isWhole()
              && low != 0
              && quantity.count(highCode) > 2
              && ownDigits <= RoundNumbers.digits(round) + 1;
      if (!startsAtHigh) {
        boolean isLow = round.compareTo(RoundNumbers.simplest(low, low)) == 0;
        return Optional.of(
            Statements.compare(quantity.cell(), isLow ? Operator.GT : Operator.GE, round));
      }
    }
    return quantity
        .literal(highCode)
        .map(bound -> new Predicate.Compare(quantity.cell(), Operator.GE, bound));
  }

  private List<Proposal> edges() {
    List<Proposal> proposals = new ArrayList<>();
    // What one class has to itself at either end.
    for (boolean atTop : new boolean[] {false, true}) {
      for (int owner : ownersOfEnd(atTop)) {
        boolean[] others = new boolean[sizes.length];
        Arrays.fill(others, true);
        others[owner] = false;
        edge(others, atTop)
            .ifPresent(
                edge ->
                    facet
                        .test(List.of(owner))
                        .ifPresent(
                            then -> {
                              Constraint rule = Statements.ifThen(edge.inside().negated(), then);
                              double expected =
                                  expected(classes.length - sizes[owner], edge.outsideRows());
                              proposals.add(
                                  requirement.propose(
                                      rule, Proposal.Form.CONDITION, edge.outsideRows(), expected));
                            }));
      }
    }
    Map<List<Edge>, List<Integer>> sharing = new LinkedHashMap<>();
    for (int each = 0; each < sizes.length; each++) {
      boolean[] own = new boolean[sizes.length];
      own[each] = true;
      List<Edge> limits = new ArrayList<>();
      edge(own, false).ifPresent(limits::add);
      edge(own, true).ifPresent(limits::add);
      if (!limits.isEmpty()) {
        sharing.computeIfAbsent(limits, key -> new ArrayList<>()).add(each);
      }
    }
    sharing.forEach((limits, premise) -> confine(premise, limits).ifPresent(proposals::add));
    proposals.sort(Comparator.comparingDouble(proposal -> -proposal.expected()));
    return proposals.size() > MOST_BANDS + 2 ? List.of() : proposals;
  }

  /** The class of the middle one of the last few rows, which one bad row cannot change. */
  private List<Integer> ownersOfEnd(boolean atTop) {
    if (classes.length < EDGE_MEMBERS) {
      return List.of();
    }
    byte[] last = {classAt(0, atTop), classAt(1, atTop), classAt(2, atTop)};
    Arrays.sort(last);
    return facet.isDefinite(last[1]) ? List.of((int) last[1]) : List.of();
  }

  private Optional<Proposal> confine(List<Integer> premise, List<Edge> limits) {
    int members = premise.stream().mapToInt(each -> sizes[each]).sum();
    double expected = expected(members, limits.stream().mapToInt(Edge::outsideRows).sum());
    Predicate inside = Predicate.all(limits.stream().map(Edge::inside).toList());
    return facet
        .test(premise)
        .map(test -> Statements.ifThen(test, inside))
        .map(rule -> requirement.propose(rule, Proposal.Form.CONDITION, members, expected));
  }

  private double expected(int members, int outsideRows) {
    return (double) members * outsideRows / classes.length;
  }

  private byte classAt(int depth, boolean fromTop) {
    return classes[fromTop ? classes.length - 1 - depth : depth];
  }

  private int codeAt(int depth, boolean fromTop) {
    return codes[fromTop ? codes.length - 1 - depth : depth];
  }

  /**
   * Walks in from one end, past the exceptions that it may have, to a sharp edge of some classes.
   */
  private Optional<Edge> edge(boolean[] chosen, boolean fromTop) {
    int members = 0;
    for (int each = 0; each < sizes.length; each++) {
      members += chosen[each] ? sizes[each] : 0;
    }
    if (members < Math.max(2 * EDGE_MEMBERS, requirement.fewest())) {
      return Optional.empty();
    }
    int exceptions = 0;
    int start = 0;
    for (int depth = 0;
        depth < classes.length && exceptions <= requirement.tolerated() * members;
        depth++) {
      start = codeAt(depth, fromTop) == codeAt(start, fromTop) ? start : depth;
      if (chosen[classAt(depth, fromTop)]) {
        double expected = expected(members, start);
        if (expected >= requirement.fewest()
            && requirement.tolerates(exceptions, expected)
            && requirement.isWide(members, start, classes.length)) {
          Optional<Edge> edge = sharpEdge(chosen, members, start, fromTop);
          if (edge.isPresent()) {
            return edge;
          }
        }
        exceptions++;
      }
    }
    return Optional.empty();
  }

  private Optional<Edge> sharpEdge(boolean[] chosen, int members, int start, boolean fromTop) {
    int near = depthAfter(chosen, start, EDGE_MEMBERS, fromTop);
    int far = depthAfter(chosen, start, Math.max(3 * EDGE_MEMBERS, members / 3), fromTop);
    double nearRate = (double) count(chosen, start, near, fromTop) / (near - start);
    double farRate = (double) count(chosen, start, far, fromTop) / (far - start);
    int outside = (int) Math.min(start, (long) OUTSIDE_STRETCHES * (near - start));
    double missing = nearRate * Math.min(1, nearRate / farRate) * outside;
    int strays = count(chosen, start - outside, start, fromTop);
    if (missing < MISSING_MEMBERS * (1 + strays) || nearRate < farRate / 3) {
      return Optional.empty();
    }
    // A class can end where another begins, at a value of its own, or at a round number.
    boolean isPure = nearRate > 0.8;
    int piled = count(chosen, start, depthAfter(chosen, start, 1, fromTop), fromTop);
    boolean isPiled = piled >= EDGE_MEMBERS && nearRate >= 0.6 * farRate;
    int slack = isPure || isPiled ? 1 : (int) Math.ceil(SLACK_MEMBERS / nearRate);
    int outer = codeAt(Math.max(0, start - slack), fromTop);
    int inner = codeAt(start, fromTop);
    if (!isPure && !isPiled && !holdsRoundNumber(outer, inner)) {
      return Optional.empty();
    }
    // Whether a number is at its extreme, as a zero is, the table of values says better.
    if (codeAt(0, !fromTop) == inner
        || (codeAt(0, fromTop) == outer && quantity.count(outer) >= requirement.fewest())) {
      return Optional.empty();
    }
    Optional<Predicate> inside =
        fromTop ? above(inner, outer).map(Predicate::negated) : above(outer, inner);
    return inside.map(test -> new Edge(test, start));
  }

  /** Whether a rounder number lies between two values than luck would put there. */
  private boolean holdsRoundNumber(int firstCode, int secondCode) {
    double first = quantity.numbers()[firstCode];
    double second = quantity.numbers()[secondCode];
    if (!quantity.isNumber() || !Double.isFinite(first - second)) {
      return false;
    }
    BigDecimal round = RoundNumbers.simplest(Math.min(first, second), Math.max(first, second));
    double width = Math.abs(first - second) + quantity.precision().grain();
    return round.signum() == 0 || width <= ROUND_BY_LUCK * RoundNumbers.lastPlace(round);
  }

  /** Where the value ends that has the given number of members after a place. */
  private int depthAfter(boolean[] chosen, int start, int members, boolean fromTop) {
    int depth = start;
    for (int seen = 0; depth < classes.length; depth++) {
      if (seen >= members && codeAt(depth, fromTop) != codeAt(depth - 1, fromTop)) {
        break;
      }
      seen += chosen[classAt(depth, fromTop)] ? 1 : 0;
    }
    return depth;
  }

  private int count(boolean[] chosen, int from, int to, boolean fromTop) {
    int count = 0;
    for (int depth = from; depth < to; depth++) {
      count += chosen[classAt(depth, fromTop)] ? 1 : 0;
    }
    return count;
  }
}
